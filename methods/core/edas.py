"""Evaluation by distance from the average solution."""

from typing import Any

import numpy as np

from methods.core.normalising import ratio, require_ratios, varies
from methods.core.types import Matrix, Scores, Step


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    values, weights = matrix.values, matrix.weights
    require_ratios(matrix, values, divides_by_lower=False)
    means = values.mean(axis=0)
    toward_risk = ratio(values - means, means) * matrix.signs * varies(values)
    sp, sn = np.maximum(toward_risk, 0) @ weights, np.maximum(-toward_risk, 0) @ weights
    scores = (ratio(sp, sp.max()) + 1 - ratio(sn, sn.max())) / 2
    sums = np.column_stack([sp, sn])
    return Scores(
        scores,
        [scores + 1],
        steps=[
            Step(
                "from_mean",
                "Relative distance from the mean, toward risk",
                matrix.keys,
                toward_risk,
            ),
            Step("edas", "Weighted distances toward risk (SP) and away (SN)", ["SP", "SN"], sums),
        ],
    )
