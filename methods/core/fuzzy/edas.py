"""Fuzzy evaluation by distance from the average solution, with the centroid as crisp value."""

from typing import Any

import numpy as np

from methods.core.fuzzy.numbers import centroid, flipped, fuzzy_step, toward_risk
from methods.core.normalising import ratio, require_ratios
from methods.core.types import TOLERANCE, Matrix, Scores


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    require_ratios(matrix, matrix.fuzzy[..., 0], divides_by_lower=False)
    risk = toward_risk(matrix)
    means = risk.mean(axis=0)
    above = ratio(risk - flipped(means), np.abs(centroid(means))[:, None])
    sp, sn = (
        (side * (centroid(side) > TOLERANCE)[..., None] * matrix.fuzzy_weights).sum(axis=1)
        for side in (above, -flipped(above))
    )
    appraisal = (ratio(sp, centroid(sp).max()) + 1 - flipped(ratio(sn, centroid(sn).max()))) / 2
    title = "Weighted distances toward risk (SP) and away (SN)"
    return Scores(
        centroid(appraisal),
        [centroid(appraisal) + 1],
        # Products go by component, which can leave negative parts out of order.
        extra={"fuzzy": np.sort(appraisal, axis=1).tolist()},
        steps=[fuzzy_step("edas", title, ["SP", "SN"], np.stack([sp, sn], axis=1))],
    )
