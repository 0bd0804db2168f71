"""Turns a frozen input into the chains-by-criteria table that the methods work on.

The input is plain JSON, so that a run can store it:

    criteria      [{key, name, riskier, unit, levels: [{label, value, fuzzy}]}]
    experts       [{key, weight}]
    items         [{code, name, group, process, effect, cause}]
    answers       [[item, criterion, expert, low level, high level]], as positions in those lists
    agreed        [[item, criterion, low level, high level]]
    measurements  [[item, criterion, value]]
    origins       [[item, criterion, round, basis]], where each cell's value comes from
    warnings      [text]
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from methods.core.pooling import pool
from methods.core.types import Criterion, Floats, Integers


@dataclass(frozen=True)
class Cells:
    """Each array is chains by criteria. NaN is a blank."""

    criteria: tuple[Criterion, ...]
    values: Floats
    # The extremes of the answers that count: the agreed rating if there is one, else all.
    lowest: Floats
    highest: Floats
    answer_counts: Integers

    def column_of(self, key: str) -> int | None:
        return next((i for i, c in enumerate(self.criteria) if c.key == key), None)

    def high_severity(self) -> list[bool]:
        """One answer in the top fifth is enough, so that 10, 3 and 3 does not go unseen."""
        column = self.column_of("S")
        if column is None or not self.criteria[column].is_rated:
            return [False] * len(self.values)
        severity = self.criteria[column]
        worst = self.highest if severity.sign > 0 else self.lowest
        return severity.in_top_fifth(worst[:, column]).tolist()


def pool_cells(frozen: dict[str, Any], rule: str) -> Cells:
    criteria = tuple(Criterion.from_json(entry) for entry in frozen["criteria"])
    shape = (len(frozen["items"]), len(criteria))
    levels = _level_table(criteria)

    item, column, expert, low, high = np.array(frozen["answers"], np.int64).reshape(-1, 5).T
    cell = item * shape[1] + column
    lows, highs = levels[column, low], levels[column, high]
    midpoints = (lows[:, 0] + highs[:, 0]) / 2
    fuzzy = np.column_stack([lows[:, 1], (lows[:, 2] + highs[:, 2]) / 2, highs[:, 3]])
    weights = np.array([entry["weight"] for entry in frozen["experts"]], float)[expert]
    signs = np.tile(np.array([c.sign for c in criteria], float), shape[0])

    values = pool(rule, cell, midpoints, weights, fuzzy, signs)
    lowest, highest = np.full_like(values, np.nan), np.full_like(values, np.nan)
    np.fmin.at(lowest, cell, lows[:, 0])
    np.fmax.at(highest, cell, highs[:, 0])
    counts = np.bincount(cell, minlength=len(values)).reshape(shape)
    cells = Cells(
        criteria, values.reshape(shape), lowest.reshape(shape), highest.reshape(shape), counts
    )

    item, column, low, high = np.array(frozen["agreed"], np.int64).reshape(-1, 4).T
    cells.lowest[item, column] = levels[column, low, 0]
    cells.highest[item, column] = levels[column, high, 0]
    cells.values[item, column] = (levels[column, low, 0] + levels[column, high, 0]) / 2

    for row, position, value in frozen["measurements"]:
        cells.values[row, position] = value
    return cells


def _level_table(criteria: tuple[Criterion, ...]) -> Floats:
    """Criteria by levels by (crisp value, l, m, u)."""
    longest = max((len(criterion.levels) for criterion in criteria), default=0)
    table = np.full((len(criteria), longest, 4), np.nan)
    for column, criterion in enumerate(criteria):
        for position, level in enumerate(criterion.levels):
            table[column, position] = (level.value, *level.fuzzy)
    return table
