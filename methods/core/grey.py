"""Grey relational analysis, after Sofyalıoğlu: how closely a chain resembles the safest one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from methods.core.types import Criterion, Floats, Matrix, Scores, Step


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    distances = _distances_from_safest(matrix)
    coefficients = relational_coefficients(distances, settings["zeta"])
    grades = coefficients @ matrix.weights
    return Scores(
        score=grades,
        sort_keys=[-grades],
        steps=[
            Step("distances", "Distance from the safest value (Δ)", matrix.keys, distances),
            Step("coefficients", "Grey relational coefficients (γ)", matrix.keys, coefficients),
        ],
    )


def relational_coefficients(distances: Floats, zeta: float) -> Floats:
    largest = distances.max()
    if largest == 0:
        return np.ones_like(distances)
    relative = distances / largest
    return (relative.min() + zeta) / (relative + zeta)


def _distances_from_safest(matrix: Matrix) -> Floats:
    comparable = _share_one_measure(matrix.criteria)
    columns = []
    for criterion, values in zip(matrix.criteria, matrix.values.T, strict=True):
        possible = criterion.sign * (criterion.values if criterion.is_rated else values)
        distance = criterion.sign * values - possible.min()
        span = np.ptp(possible)
        columns.append(distance if comparable or span == 0 else distance / span)
    return np.column_stack(columns)


def _share_one_measure(criteria: Sequence[Criterion]) -> bool:
    # Two measurements without a unit are not known to be of one kind.
    measures = {(c.values[0], c.values[-1]) if c.is_rated else c.unit for c in criteria}
    return len(measures) == 1 and "" not in measures
