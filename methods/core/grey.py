"""Grey relational analysis, after Sofyalıoğlu: how closely a chain resembles the safest one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from methods.core.types import Criterion, Floats, Matrix, MethodRefusalError, Scores, Step
from methods.core.weights import criterion_weights


def needs(criteria: Sequence[Criterion], settings: dict[str, Any]) -> list[Criterion]:
    if not criteria:
        raise MethodRefusalError("This method needs at least one criterion.")
    weights = criterion_weights(criteria, settings["weights"])
    return [criterion for criterion, weight in zip(criteria, weights, strict=True) if weight > 0]


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    keys = [criterion.key for criterion in matrix.criteria]
    choice = settings["weights"]
    weights = criterion_weights(
        matrix.criteria, choice if isinstance(choice, str) else {key: choice[key] for key in keys}
    )
    distances = _distances_from_safest(matrix)
    coefficients = relational_coefficients(distances, settings["zeta"])
    grades = coefficients @ weights
    return Scores(
        score=grades,
        sort_keys=[-grades],
        weights=dict(zip(keys, weights.tolist(), strict=True)),
        steps=[
            Step("distances", "Distance from the safest value (Δ)", keys, distances),
            Step("coefficients", "Grey relational coefficients (γ)", keys, coefficients),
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
