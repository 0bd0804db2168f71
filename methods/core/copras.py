"""Complex proportional assessment."""

from typing import Any

import numpy as np

from methods.core.normalising import ratio, require_ratios
from methods.core.types import Matrix, Scores, Step


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    matrix = matrix.weighted_columns()
    require_ratios(matrix, matrix.values)
    weighted = ratio(matrix.values, matrix.values.sum(axis=0)) * matrix.weights
    higher = matrix.signs > 0
    plus, minus = weighted[:, higher].sum(axis=1), weighted[:, ~higher].sum(axis=1)
    significance = plus if higher.all() else plus + minus.sum() / (minus * (1 / minus).sum())
    scores = 100 * ratio(significance, significance.max(), 1)
    sums = np.column_stack([plus, minus, significance])
    return Scores(
        scores,
        [scores],
        steps=[
            Step("shares", "Weighted shares of each column (R)", matrix.keys, weighted),
            Step("copras", "Sums and relative significance", ["S⁺", "S⁻", "Q"], sums),
        ],
    )
