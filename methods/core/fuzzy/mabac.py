"""Fuzzy multi-attributive border approximation area comparison."""

from typing import Any

import numpy as np

from methods.core.fuzzy.numbers import centroid, flipped, fuzzy_step, min_max
from methods.core.types import Matrix, Scores


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    raised = 1 + min_max(matrix)
    # A geometric mean through logarithms: the product of many chains would overflow.
    border = np.exp(np.log(raised).mean(axis=0)) * matrix.fuzzy_weights
    beyond = raised * matrix.fuzzy_weights - flipped(border)
    sums = beyond.sum(axis=1)
    return Scores(
        centroid(sums),
        [centroid(sums) + 4],
        extra={"fuzzy": sums.tolist()},
        steps=[fuzzy_step("beyond_border", "Distance beyond the border", matrix.keys, beyond)],
    )
