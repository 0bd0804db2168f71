"""Several experts' answers for a cell become one number."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from methods.core.types import TOLERANCE, Floats, Integers

# Of the experts' weight, with room for rounding.
HALF = 0.5 - TOLERANCE


@dataclass(frozen=True)
class Panels:
    """Cells by answers, for cells that have the same number of answers."""

    values: Floats
    weights: Floats
    fuzzy: Floats
    # One for each cell: 1 where higher is riskier, -1 where lower is.
    signs: Floats


def median(panels: Panels) -> Floats:
    """The weighted median, and the riskier of two middle answers."""
    riskiest_first = np.argsort(-panels.signs[:, None] * panels.values, axis=1)
    values = np.take_along_axis(panels.values, riskiest_first, axis=1)
    reached = np.cumsum(np.take_along_axis(panels.weights, riskiest_first, axis=1), axis=1)
    middle = np.argmax(reached >= reached[:, -1:] * HALF, axis=1)
    return values[np.arange(len(values)), middle]


def mean(panels: Panels) -> Floats:
    return without_noise(np.average(panels.values, weights=panels.weights, axis=1))


def riskiest(panels: Panels) -> Floats:
    return panels.signs * np.max(panels.signs[:, None] * panels.values, axis=1)


def least_squares(panels: Panels) -> Floats:
    return without_noise(np.sum(least_squares_weights(panels.fuzzy) * panels.values, axis=1))


def least_squares_weights(fuzzy: Floats) -> Floats:
    """For each cell, the experts' weights v that minimise vᵀGv with Σv = 1."""
    cells, experts, _ = fuzzy.shape
    # The weights do not depend on the unit, and the solver is best conditioned near 1.
    largest = np.abs(fuzzy).max(axis=(1, 2), keepdims=True)
    scaled = fuzzy / np.where(largest > 0, largest, 1)
    products = scaled @ scaled.transpose(0, 2, 1)
    # G is singular when the experts agree, so solve the bordered system instead of inverting G.
    bordered = np.ones((cells, experts + 1, experts + 1))
    bordered[:, :experts, :experts] = products * (experts * np.eye(experts) - 1)
    bordered[:, experts, experts] = 0
    return np.linalg.pinv(bordered, hermitian=True)[:, :experts, experts]


RULES: dict[str, Callable[[Panels], Floats]] = {
    "median": median,
    "mean": mean,
    "riskiest": riskiest,
    "least-squares": least_squares,
}


def pool(
    rule: str, cells: Integers, values: Floats, weights: Floats, fuzzy: Floats, signs: Floats
) -> Floats:
    """One number for each entry of `signs`; NaN for a cell that no answer points to."""
    pooled = np.full(len(signs), np.nan)
    if len(cells) == 0:
        return pooled
    # Sorting by value and weight keeps the sums, to the last bit, free of the experts' order.
    # The other rules pick an answer, and are spared the slowest step.
    adds_up = rule in ("mean", "least-squares")
    order = np.lexsort((weights, values, cells) if adds_up else (cells,))
    sizes = np.bincount(cells)
    starts = np.cumsum(sizes) - sizes
    for size in np.unique(sizes[sizes > 0]):
        alike = np.flatnonzero(sizes == size)
        take = order[starts[alike, None] + np.arange(size)]
        panels = Panels(values[take], weights[take], fuzzy.take(take, axis=0), signs[alike])
        pooled[alike] = RULES[rule](panels)
    return pooled


def pool_fuzzy(rule: str, cells: Integers, weights: Floats, fuzzy: Floats, signs: Floats) -> Floats:
    """By component. Every rule keeps l ≤ m ≤ u."""
    return np.column_stack([pool(rule, cells, part, weights, fuzzy, signs) for part in fuzzy.T])


def without_noise(values: Floats) -> Floats:
    # Three sevens must pool to 7, not to 7.000000000000001.
    return np.round(values, 12)
