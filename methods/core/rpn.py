"""The risk priority number, severity × occurrence × detection, and the sum of the three."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from methods.core.later import Later
from methods.core.types import Criterion, Floats, Matrix, MethodRefusalError, Scores

CLASSIC_NAMES = {"S": "severity", "O": "occurrence", "D": "detection"}


def classic_criteria(criteria: Sequence[Criterion], keys: str) -> list[Criterion]:
    by_key = {criterion.key: criterion for criterion in criteria}
    for key in keys:
        if key in by_key and by_key[key].is_ordered:
            raise MethodRefusalError("An RPN needs ratings, not orderings.", "params.source")
        if key not in by_key or not by_key[key].is_rated:
            raise MethodRefusalError(
                f"This method needs {CLASSIC_NAMES[key]} ({key}) rated on a scale, "
                "and the study has no such criterion.",
                lacks="criteria",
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


def rounded_toward_risk(criteria: Sequence[Criterion], values: Floats) -> Floats:
    """Each column on the levels of its own criterion."""
    return np.column_stack([c.round_toward_risk(values[:, i]) for i, c in enumerate(criteria)])


def risk_ratings(criteria: Sequence[Criterion], values: Floats) -> Floats:
    return np.column_stack([c.toward_risk(values[:, i]) for i, c in enumerate(criteria)])


def mirror_warnings(criteria: Sequence[Criterion]) -> list[str]:
    return [
        f"Lower is riskier for {criterion.name}, so its scale was mirrored first."
        for criterion in criteria
        if criterion.sign < 0
    ]


def rpns_or_blank(criteria: Sequence[Criterion], values: Floats) -> Floats:
    """For a table of any criteria: NaN where a rating is blank or the study has no RPN."""
    try:
        used = needs(criteria, {})
    except MethodRefusalError:
        return np.full(len(values), np.nan)
    return risk_ratings(used, values[:, [criteria.index(c) for c in used]]).prod(axis=1)


def classic_warnings(criteria: Sequence[Criterion]) -> list[str]:
    lacking = ["The study has no detection criterion, so the score uses S and O alone."]
    return mirror_warnings(criteria) + (lacking if len(criteria) == 2 else [])


def worked_out(ratings: Floats, sign: str, results: Floats) -> list[str]:
    template = f" {sign} ".join(["%.4g"] * ratings.shape[1]) + " = %.6g"
    return [template % row for row in zip(*ratings.T.tolist(), results.tolist(), strict=True)]


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    ratings = risk_ratings(matrix.criteria, matrix.values)
    product = ratings.prod(axis=1)
    because = Later(lambda: [f"Its RPN is {text}." for text in worked_out(ratings, "×", product)])
    return Scores(product, [product], because=because, warnings=classic_warnings(matrix.criteria))


def score_sum(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    ratings = risk_ratings(matrix.criteria, matrix.values)
    total = ratings.sum(axis=1)
    because = Later(
        lambda: [f"Its ratings add up to {text}." for text in worked_out(ratings, "+", total)]
    )
    return Scores(total, [total], because=because, warnings=classic_warnings(matrix.criteria))
