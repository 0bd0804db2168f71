"""Which disagreements matter: those that would change what the team does."""

import numpy as np

from methods.core import action_priority
from methods.core.cells import Cells
from methods.core.rpn import risk_ratings, rounded_toward_risk, rpns_or_blank
from methods.core.types import TOLERANCE, Floats, MethodRefusalError
from methods.stability import TOP
from risk.consensus.review import Cell

CONSEQUENCES = ("action-priority", "top-ten", "contested")


def agenda_of(cells: list[Cell], standing: Cells) -> list[Cell]:
    """The disputed cells, most consequential first. Fills in each cell's `disputes`.

    Each expert's answer is tried in turn, with the chain's other values as they stand.
    """
    rpns = rpns_or_blank(standing.criteria, standing.values)
    highest = sorted(np.flatnonzero(~np.isnan(rpns)).tolist(), key=lambda item: -rpns[item])[
        : TOP + 1
    ]
    for cell in cells:
        if cell.contested:
            cell.disputes = ["contested"]
        if cell.agreed or len({vote.span for vote in cell.rated}) < 2:
            continue
        views = np.tile(standing.values[cell.item], (len(cell.rated), 1))
        views[:, cell.column] = [vote.middle for vote in cell.rated]
        cell.priorities = _action_priorities(standing, views)
        rivals = rpns[[item for item in highest if item != cell.item]]
        found = {
            "action-priority": len(cell.priorities) > 1,
            "top-ten": _straddles_the_top(rpns_or_blank(standing.criteria, views), rivals),
            "wide": cell.is_wide,
            "high-severity": _straddles_the_flag(cell, standing),
        }
        cell.disputes = [name for name, holds in found.items() if holds]
    return sorted((cell for cell in cells if cell.disputes), key=_weight, reverse=True)


def _weight(cell: Cell) -> tuple[float, ...]:
    consequences = sum(name in CONSEQUENCES for name in cell.disputes)
    return bool(consequences), "H" in cell.priorities, consequences, cell.relative_spread


def _action_priorities(standing: Cells, views: Floats) -> list[str]:
    """The classes that the views lead to, lowest first. None where the table does not apply."""
    try:
        used = action_priority.needs(standing.criteria, {})
    except MethodRefusalError:
        return []
    values = views[:, [standing.criteria.index(criterion) for criterion in used]]
    if np.isnan(values).any():
        return []
    classes = action_priority.look_up(risk_ratings(used, rounded_toward_risk(used, values)))
    return [action_priority.CLASSES[position] for position in np.unique(classes)]


def _straddles_the_top(rpns: Floats, rivals: Floats) -> bool:
    if len(rivals) < TOP or np.isnan(rpns).any():
        return False
    inside = rpns >= rivals[TOP - 1] * (1 - TOLERANCE)
    return bool(inside.any() and not inside.all())


def _straddles_the_flag(cell: Cell, standing: Cells) -> bool:
    """Accepting such a cell unseen could put out the high-severity flag."""
    if cell.criterion.key != "S":
        return False
    ends = np.array([vote.ends for vote in cell.rated], dtype=float)
    flagged = standing.criteria[cell.column].in_top_fifth(ends).any(axis=1)
    return bool(flagged.any() and not flagged.all())
