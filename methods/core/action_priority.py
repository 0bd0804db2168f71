"""Action Priority: the high, medium and low table of AIAG & VDA 2019."""

import csv
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from methods.core.later import Later
from methods.core.rpn import classic_criteria, mirror_warnings, risk_ratings, rounded_toward_risk
from methods.core.types import (
    PRIORITIES,
    Criterion,
    Floats,
    Integers,
    Matrix,
    MethodRefusalError,
    Scores,
    Step,
)

CLASSES = "LMH"


@cache
def priority_table() -> Integers:
    """Indexed by [S - 1, O - 1, D - 1]; the entries are positions in CLASSES."""
    table = np.full((10, 10, 10), -1, dtype=np.int64)
    with Path(__file__).with_suffix(".csv").open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            block = tuple(slice(int(row[f"{k}_min"]) - 1, int(row[f"{k}_max"])) for k in "sod")
            table[block] = CLASSES.index(row["ap"])
    return table


def look_up(ratings: Floats) -> Integers:
    """For each row of whole S, O and D ratings, its position in CLASSES."""
    classes: Integers = priority_table()[tuple(ratings.astype(int).T - 1)]
    return classes


def needs(criteria: Sequence[Criterion], settings: dict[str, Any]) -> list[Criterion]:
    used = classic_criteria(criteria, "SOD")
    for criterion in used:
        if criterion.values.tolist() != list(range(1, 11)):
            raise MethodRefusalError(
                f"Action Priority needs 1–10 scales, and {criterion.name} is on another."
            )
    return used


def criteria_looked_up(criteria: Sequence[Criterion]) -> list[Criterion]:
    """Empty where the table does not apply."""
    try:
        return needs(criteria, {})
    except MethodRefusalError:
        return []


def priorities_or_blank(criteria: Sequence[Criterion], values: Floats) -> list[str | None]:
    """For a table of any criteria: None where a rating is blank or the table does not apply."""
    if not (used := criteria_looked_up(criteria)):
        return [None] * len(values)
    ratings = values[:, [list(criteria).index(criterion) for criterion in used]]
    is_blank = np.isnan(ratings.sum(axis=1))
    on_scale = rounded_toward_risk(used, np.nan_to_num(ratings, nan=1))
    classes = look_up(risk_ratings(used, on_scale))
    return [None if blank else CLASSES[x] for x, blank in zip(classes, is_blank, strict=True)]


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    on_scale = rounded_toward_risk(matrix.criteria, matrix.values)
    ratings = risk_ratings(matrix.criteria, on_scale)
    classes = look_up(ratings)
    warnings = mirror_warnings(matrix.criteria)
    if not np.allclose(on_scale, matrix.values):
        warnings.append(
            "Ratings that fall between two levels were rounded toward risk, "
            "both for the table and for the RPN."
        )
    return Scores(
        score=ratings.prod(axis=1),
        sort_keys=[classes.astype(float), *ratings.T],
        extra={"priority": [CLASSES[position] for position in classes.tolist()]},
        because=Later(
            lambda: [
                f"The table gives S {s:g}, O {o:g}, D {d:g} {PRIORITIES[position]} priority."
                for (s, o, d), position in zip(ratings.tolist(), classes.tolist(), strict=True)
            ]
        ),
        steps=[Step("looked_up", "Ratings looked up in the table", list("SOD"), ratings)],
        warnings=warnings,
    )
