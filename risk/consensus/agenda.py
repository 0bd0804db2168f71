"""The disagreements of a round, in the order in which they are worth discussing."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from methods.core.action_priority import CLASSES
from methods.core.cells import Cells
from risk.consensus.review import Cell
from risk.ratings.disputes import highest_rpns, stakes_of, straddles_the_top

CONSEQUENCES = ("action-priority", "top-ten", "contested")
NO_CHAIN = -1


def agenda_of(cells: list[Cell], standing: Cells) -> list[Cell]:
    """The disputed cells, most consequential first. Fills in each cell's `disputes`."""
    trials = [(cell, *trial) for cell in cells if not cell.agreed for trial in _trials(cell)]
    answers = [(n, x[0].column, *span) for n, x in enumerate(trials) for span in x[2]]
    # A row for each trial. That of NO_CHAIN is blank.
    rows = np.vstack([standing.values, np.full(len(standing.criteria), np.nan)])
    tried = replace(standing, values=rows[[item for _cell, item, _spans in trials]])
    (rpns, highest), found = highest_rpns(standing), defaultdict[Any, set[str]](set)
    for (n, _column), stake in stakes_of(tried, answers).items():
        cell, item, _spans = trials[n]
        holds = {
            "action-priority": len(stake.priorities) > 1,
            "top-ten": item != NO_CHAIN and straddles_the_top(stake.rpns, rpns[item], highest),
            "wide": stake.is_wide,
            "high-severity": stake.splits_on_severity,
        }
        found[cell.place] |= {name for name in holds if holds[name]}
        cell.disputes = [name for name in holds if name in found[cell.place]]
        cell.priorities = [x for x in CLASSES if x in (*cell.priorities, *stake.priorities)]
    for cell in cells:
        if cell.contested and not cell.is_superseded:
            cell.disputes = ["contested"]
    return sorted((cell for cell in cells if cell.disputes), key=_weight, reverse=True)


def _trials(cell: Cell) -> list[tuple[int, Collection[tuple[int, ...]]]]:
    """Each chain that its answers bear on, with the levels that they lead to there."""
    if cell.is_superseded:
        return []
    own = [tuple(cell.scale.positions[end] for end in vote.span) for vote in cell.rated]
    is_alone = cell.chain is not None and cell.item not in cell.bears_on
    return [(cell.item if is_alone else NO_CHAIN, own), *cell.bears_on.items()]


def _weight(cell: Cell) -> tuple[float, ...]:
    consequences = sum(name in CONSEQUENCES for name in cell.disputes)
    return bool(consequences), "H" in cell.priorities, consequences, cell.relative_spread
