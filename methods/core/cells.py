"""Turns a ranking's input into the chains-by-criteria table that the methods work on."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from methods.core.inputs import MethodInput, OriginRow, RatingsInput
from methods.core.pooling import pool, pool_fuzzy
from methods.core.types import TOLERANCE, Criterion, Floats, Integers, as_fuzzy


@dataclass(frozen=True)
class Cells:
    """Each array is chains by criteria. NaN is a blank."""

    criteria: tuple[Criterion, ...]
    values: Floats
    fuzzy: Floats
    # The extremes of the answers that count: the agreed rating if there is one, else all.
    lowest: Floats
    highest: Floats
    answer_counts: Integers
    origins: list[OriginRow]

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


def pool_cells(frozen: RatingsInput, rule: str, *, with_fuzzy: bool = False) -> Cells:
    criteria = tuple(Criterion.from_json(entry) for entry in frozen["criteria"])
    shape = (len(frozen["items"]), len(criteria))
    levels = level_table(criteria)

    cell, weights, low, high = _answers(frozen, levels)
    rows = levels.reshape(-1, 4)
    lows, highs = rows[:, 0].take(low), rows[:, 0].take(high)
    # The answers' fuzzy numbers take most of the memory, so they are made only if read.
    fuzzy = np.empty((len(cell), 0))
    if with_fuzzy or rule == "least-squares":
        fuzzy = _fuzzy_range(rows, low, high)
    signs = np.tile(np.array([c.sign for c in criteria], float), shape[0])

    values = pool(rule, cell, (lows + highs) / 2, weights, fuzzy, signs)
    triples = pool_fuzzy(rule, cell, weights, fuzzy, signs) if with_fuzzy else as_fuzzy(values)
    lowest, highest = np.full_like(values, np.nan), np.full_like(values, np.nan)
    np.fmin.at(lowest, cell, lows)
    np.fmax.at(highest, cell, highs)
    counts = np.bincount(cell, minlength=len(values)).reshape(shape)
    cells = Cells(
        criteria,
        values.reshape(shape),
        triples.reshape(*shape, 3),
        lowest.reshape(shape),
        highest.reshape(shape),
        counts,
        frozen["origins"],
    )

    item, column, low, high = integer_table(frozen["agreed"], 4).T
    cells.lowest[item, column] = levels[column, low, 0]
    cells.highest[item, column] = levels[column, high, 0]
    cells.values[item, column] = (levels[column, low, 0] + levels[column, high, 0]) / 2
    first = column * levels.shape[1]
    cells.fuzzy[item, column] = _fuzzy_range(rows, first + low, first + high)
    for row, position, value in frozen["measurements"]:
        cells.values[row, position] = cells.fuzzy[row, position] = value
    return cells


def filled_cells(frozen: RatingsInput) -> NDArray[np.bool_]:
    """Where `pool_cells` would give a value, without the work of pooling."""
    filled = np.zeros((len(frozen["items"]), len(frozen["criteria"])), dtype=bool)
    for rows in (frozen["answers"], frozen["agreed"], frozen["measurements"]):
        item, column = (np.fromiter(map(itemgetter(i), rows), np.int64, len(rows)) for i in (0, 1))
        filled[item, column] = True
    return filled


def pool_priorities(frozen: MethodInput, rule: str) -> Floats:
    """For each chain, a position in PRIORITIES, rounded toward risk, or NaN."""
    item, expert, position = integer_table(frozen.get("priorities", []), 3).T
    # From 1, because least squares would give a 0 all the weight.
    levels = position.astype(float) + 1
    signs = np.ones(len(frozen["items"]))
    pooled = pool(rule, item, levels, expert_weights(frozen)[expert], as_fuzzy(levels), signs)
    return np.ceil(pooled - TOLERANCE) - 1


def integer_table(rows: Sequence[Sequence[int]] | Integers, width: int) -> Integers:
    if isinstance(rows, np.ndarray):
        return rows
    # Twice as fast as np.array, which first searches the lists for their shape.
    return np.fromiter(chain.from_iterable(rows), np.int64, len(rows) * width).reshape(-1, width)


def expert_weights(frozen: RatingsInput) -> Floats:
    return np.array([entry["weight"] for entry in frozen["experts"]], float)


def _answers(frozen: RatingsInput, levels: Floats) -> tuple[Integers, Floats, Integers, Integers]:
    """Each answer's cell and weight, and its two ends as positions among all criteria's levels."""
    item, column, expert, low, high = integer_table(frozen["answers"], 5).T
    first = column * levels.shape[1]
    return item * len(levels) + column, expert_weights(frozen)[expert], first + low, first + high


def _fuzzy_range(rows: Floats, low: Integers, high: Integers) -> Floats:
    _values, lower, middle, upper = rows.T
    return np.column_stack([lower[low], (middle[low] + middle[high]) / 2, upper[high]])


def level_table(criteria: tuple[Criterion, ...]) -> Floats:
    """Criteria by levels by (crisp value, l, m, u)."""
    longest = max((len(criterion.levels) for criterion in criteria), default=0)
    table = np.full((len(criteria), longest, 4), np.nan)
    for column, criterion in enumerate(criteria):
        for position, level in enumerate(criterion.levels):
            table[column, position] = (level.value, *level.fuzzy)
    return table
