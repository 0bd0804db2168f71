"""Fuzzy TOPSIS, with the ideals at each weighted column's largest u and smallest l."""

from typing import Any

import numpy as np

from methods.core.fuzzy.numbers import distance, fuzzy_step, linear
from methods.core.normalising import ratio
from methods.core.types import Floats, Matrix, Scores, Step


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    weighted = linear(matrix) * matrix.fuzzy_weights
    ideals = weighted.max(axis=(0, 2)), weighted.min(axis=(0, 2))

    def distances(values: Floats) -> Floats:
        return np.column_stack([distance(values, ideal[:, None]).sum(axis=1) for ideal in ideals])

    def closeness(values: Floats) -> Floats:
        both = distances(values)
        return ratio(both[:, 1], both.sum(axis=1), 0.5)

    scores = closeness(weighted)
    # The score is crisp. Its spread is the closeness with all values at their low, or high, ends.
    spread = np.column_stack([closeness(weighted[..., :1]), scores, closeness(weighted[..., 2:])])
    title = "Distance from the riskiest (d⁺) and the safest (d⁻) ideal"
    return Scores(
        scores,
        [scores + 1],
        extra={"fuzzy": spread.tolist()},
        steps=[
            fuzzy_step("weighted", "Weighted normalised values", matrix.keys, weighted),
            Step("topsis", title, ["d⁺", "d⁻"], distances(weighted)),
        ],
    )
