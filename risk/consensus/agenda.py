"""The disagreements of a round, in the order in which they are worth discussing."""

from methods.core.cells import Cells
from risk.consensus.review import Cell
from risk.ratings.disputes import highest_rpns, stakes_of, straddles_the_top

CONSEQUENCES = ("action-priority", "top-ten", "contested")


def agenda_of(cells: list[Cell], standing: Cells) -> list[Cell]:
    """The disputed cells, most consequential first. Fills in each cell's `disputes`."""
    answers = [
        (cell.item, cell.column, *(cell.scale.positions[end] for end in vote.span))
        for cell in cells
        if not cell.agreed
        for vote in cell.rated
    ]
    stakes, (rpns, highest) = stakes_of(standing, answers), highest_rpns(standing)
    for cell in cells:
        if cell.contested:
            cell.disputes = ["contested"]
        if stake := stakes.get((cell.item, cell.column)):
            found = {
                "action-priority": len(stake.priorities) > 1,
                "top-ten": straddles_the_top(stake.rpns, rpns[cell.item], highest),
                "wide": stake.is_wide,
                "high-severity": stake.splits_on_severity,
            }
            cell.disputes = [name for name, holds in found.items() if holds]
            cell.priorities = stake.priorities
    return sorted((cell for cell in cells if cell.disputes), key=_weight, reverse=True)


def _weight(cell: Cell) -> tuple[float, ...]:
    consequences = sum(name in CONSEQUENCES for name in cell.disputes)
    return bool(consequences), "H" in cell.priorities, consequences, cell.relative_spread
