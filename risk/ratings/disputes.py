"""Which disagreements matter: those that could change what the team does.

Each expert's answer is tried in turn, with the chain's other values as they stand.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methods.core import action_priority
from methods.core.cells import Cells, integer_table, level_table
from methods.core.rpn import rpns_or_blank
from methods.core.types import TOLERANCE, Floats, Integers
from methods.stability import TOP

# A spread is wide from this share of the scale: 3 levels of 10, or 2 of 5.
WIDE = 0.3


@dataclass(frozen=True)
class Stake:
    """What hangs on one cell whose answers differ."""

    # The Action Priorities that they lead to, lowest first. Empty where the table does not apply.
    priorities: list[str]
    # It is a cell of S, O or D, and the table applies.
    is_looked_up: bool
    is_wide: bool
    # Some put it in the top fifth of severity, and some do not.
    splits_on_severity: bool
    # The lowest and the highest that they lead to, if the chain has an RPN.
    rpns: tuple[float, float] | None

    @property
    def matters(self) -> bool:
        """Whatever the other chains' ratings are. Where no table can tell, a wide spread may."""
        if self.splits_on_severity:
            return True
        return len(self.priorities) > 1 if self.is_looked_up else self.is_wide


def stakes_of(
    cells: Cells, answers: Sequence[Sequence[int]] | Integers
) -> dict[tuple[int, int], Stake]:
    """`answers` are of cells with no agreed rating: item, criterion, low level and high level."""
    levels = level_table(cells.criteria)[..., 0]
    item, column, low, high = _differing(integer_table(answers, 4), cells, levels.shape[1])
    if not len(item):
        return {}
    ends = np.column_stack([levels[column, low], levels[column, high]])
    views = cells.values[item]
    views[np.arange(len(item)), column] = middles = ends.mean(axis=1)
    rpns = rpns_or_blank(cells.criteria, views).tolist()
    classes = action_priority.priorities_or_blank(cells.criteria, views)
    starts = np.flatnonzero(np.diff(item * len(levels) + column, prepend=-1))
    spreads = np.maximum.reduceat(middles, starts) - np.minimum.reduceat(middles, starts)
    widths = np.fmax.reduce(levels, axis=1) - levels[:, 0]
    are_wide = (spreads / widths[column[starts]] >= WIDE).tolist()
    severe = _are_severe(cells, column, ends)
    stakes = {}
    for start, stop, is_wide in zip(
        starts.tolist(), [*starts[1:], len(item)], are_wide, strict=True
    ):
        place, own = (int(item[start]), int(column[start])), slice(start, stop)
        priorities = [x for x in action_priority.CLASSES if x in classes[own]]
        stakes[place] = Stake(
            priorities,
            bool(priorities) and cells.criteria[place[1]].key in ("S", "O", "D"),
            is_wide,
            len(set(severe[own])) > 1,
            None if math.isnan(rpns[start]) else (min(rpns[own]), max(rpns[own])),
        )
    return stakes


def highest_rpns(cells: Cells) -> tuple[list[float], list[float]]:
    """Each chain's RPN, and the highest of them as `straddles_the_top` takes them."""
    rpns = rpns_or_blank(cells.criteria, cells.values)
    return rpns.tolist(), np.sort(rpns[~np.isnan(rpns)])[::-1][: TOP + 1].tolist()


def straddles_the_top(rpns: tuple[float, float] | None, own: float, highest: list[float]) -> bool:
    """`own` is the chain's RPN as it stands, and `highest` are the study's first eleven."""
    if rpns is None or len(highest) <= TOP:
        return False
    tenth_of_the_others = highest[TOP] if own >= highest[TOP - 1] else highest[TOP - 1]
    return rpns[0] < tenth_of_the_others * (1 - TOLERANCE) <= rpns[1]


def _differing(answers: Integers, cells: Cells, levels: int) -> Integers:
    """By columns: each distinct answer once, in the order of the cells that have several."""
    if not len(answers):
        return answers.T
    shape = (*cells.values.shape, levels, levels)
    distinct = np.unique(np.ravel_multi_index(tuple(answers.T), shape))
    cell = distinct // levels**2
    return np.array(np.unravel_index(distinct[np.bincount(cell)[cell] > 1], shape))


def _are_severe(cells: Cells, columns: Integers, ends: Floats) -> list[bool]:
    severity = cells.column_of("S")
    if severity is None or not cells.criteria[severity].is_rated:
        return [False] * len(columns)
    return (
        (columns == severity) & cells.criteria[severity].in_top_fifth(ends).any(axis=1)
    ).tolist()
