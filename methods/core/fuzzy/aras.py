"""Fuzzy additive ratio assessment: a chain's weighted share, beside the riskiest possible."""

from typing import Any

import numpy as np

from methods.core.fuzzy.numbers import centroid, flipped, fuzzy_step
from methods.core.normalising import ratio, require_ratios
from methods.core.types import Matrix, Scores, as_fuzzy


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    require_ratios(matrix, matrix.fuzzy[..., 0])
    inverses = ratio(np.ones(3), flipped(matrix.fuzzy))
    risk = np.where(matrix.signs[:, None] > 0, matrix.fuzzy, inverses)
    extended = np.concatenate([as_fuzzy(risk.max(axis=(0, 2)))[None], risk])
    weighted = ratio(extended, flipped(extended.sum(axis=0))) * matrix.fuzzy_weights
    sums = weighted.sum(axis=1)
    utility = ratio(sums[1:], centroid(sums[0]), 1)
    return Scores(
        centroid(utility),
        [centroid(utility)],
        extra={"fuzzy": utility.tolist()},
        steps=[fuzzy_step("weighted", "Weighted shares of each column", matrix.keys, weighted[1:])],
    )
