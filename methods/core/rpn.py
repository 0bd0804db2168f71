"""The risk priority number: severity × occurrence × detection."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from methods.core.types import Criterion, Floats, Matrix, MethodRefusalError, Scores

CLASSIC_NAMES = {"S": "severity", "O": "occurrence", "D": "detection"}


def classic_criteria(criteria: Sequence[Criterion], keys: str) -> list[Criterion]:
    by_key = {criterion.key: criterion for criterion in criteria}
    for key in keys:
        if key not in by_key or not by_key[key].is_rated:
            raise MethodRefusalError(
                f"This method needs {CLASSIC_NAMES[key]} ({key}) rated on a scale, "
                "and the study has no such criterion."
            )
    return [by_key[key] for key in keys]


def needs(criteria: Sequence[Criterion], settings: dict[str, Any]) -> list[Criterion]:
    has_detection = any(criterion.key == "D" for criterion in criteria)
    used = classic_criteria(criteria, "SOD" if has_detection else "SO")
    for criterion in used:
        if criterion.values[0] <= 0:
            # A factor of 0 would give the worst hazard an RPN of 0.
            raise MethodRefusalError(
                f"A product needs ratings above 0, and the scale of {criterion.name} "
                f"starts at {criterion.values[0]:g}."
            )
    return used


def risk_ratings(criteria: Sequence[Criterion], values: Floats) -> Floats:
    return np.column_stack([c.toward_risk(values[:, i]) for i, c in enumerate(criteria)])


def mirror_warnings(criteria: Sequence[Criterion]) -> list[str]:
    return [
        f"Lower is riskier for {criterion.name}, so its scale was mirrored before multiplying."
        for criterion in criteria
        if criterion.sign < 0
    ]


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    product = risk_ratings(matrix.criteria, matrix.values).prod(axis=1)
    warnings = mirror_warnings(matrix.criteria)
    if len(matrix.criteria) == 2:
        warnings.append("The study has no detection criterion, so the score is S × O.")
    return Scores(product, [product], warnings=warnings)
