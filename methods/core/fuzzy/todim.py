"""Fuzzy TODIM: each chain against each other, with a lead counting less than a lag."""

from typing import Any

import numpy as np

from methods.core.fuzzy.numbers import distance, min_max
from methods.core.types import TOLERANCE, Floats, Matrix, Scores, Step, crisp

MOST_CHAINS = 5000
ROWS_AT_A_TIME = 200


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    matrix = matrix.weighted_columns()
    columns = zip(min_max(matrix).swapaxes(0, 1), matrix.weights, strict=True)
    parts = np.column_stack([_dominance(*each, settings["theta"]) for each in columns])
    total = parts.sum(axis=1)
    differs = np.ptp(total) > TOLERANCE * np.abs(parts).max()
    scores = (total - total.min()) / np.ptp(total) if differs else np.ones(len(total))
    step = Step("dominance", "Dominance over all other chains", matrix.keys, parts)
    caution = "In TODIM a lag counts most on the lightest criterion, which can undo the weights."
    is_uneven = matrix.weights.max() > 1.5 * matrix.weights.min()
    return Scores(scores, [scores + 1], steps=[step], warnings=[caution] * bool(is_uneven))


def _dominance(column: Floats, weight: float, theta: float) -> Floats:
    # Ratings repeat, so each distinct value is compared once.
    values, positions, counts = np.unique(column, axis=0, return_inverse=True, return_counts=True)
    sums = []
    for start in range(0, len(values), ROWS_AT_A_TIME):
        some = values[start : start + ROWS_AT_A_TIME, None]
        lead = crisp(some) - crisp(values)
        factor = (
            np.sqrt(weight) * (lead > TOLERANCE) - (lead < -TOLERANCE) / np.sqrt(weight) / theta
        )
        sums.append((factor * np.sqrt(distance(some, values))) @ counts)
    return np.concatenate(sums)[positions.ravel()]
