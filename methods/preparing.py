"""From a frozen input and a plan to the complete table that a method scores."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from methods.core.cells import Cells, pool_cells, pool_priorities
from methods.core.fuzzy.numbers import fuzzy_step
from methods.core.fuzzy.orderings import fucom_weights, ordered_cells, pooled_interactions
from methods.core.inputs import MethodInput
from methods.core.ranks import natural_order
from methods.core.rpn import rpns_or_blank
from methods.core.types import Criterion, Floats, Integers, Matrix, Step, Table, as_fuzzy
from methods.core.weights import Weighting, weigh
from methods.planning import Plan

Json = dict[str, Any]


@dataclass
class Prepared:
    cells: Cells
    high_severity: list[bool]
    matrix: Matrix
    # For each row of the matrix, its position among the input's items.
    items: Integers
    # For each other item, why it is not ranked.
    reasons: dict[int, str]
    steps: list[Step | Table] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def prepare(frozen: MethodInput, plan: Plan, like: Prepared | None = None) -> Prepared:
    """With `like`, for the same chains as that."""
    settings, columns = plan.settings, plan.columns
    cells = rated = pool_cells(frozen, settings["pool"], with_fuzzy="source" in settings)
    steps: list[Step | Table] = []
    warnings: list[str] = []
    if plan.from_orderings:
        cells, table, warnings = ordered_cells(frozen, rated, settings["pool"], settings["fucom"])
        steps.append(table)
    count = len(cells.criteria)
    whole = Matrix(
        criteria=cells.criteria,
        values=cells.values,
        fuzzy=cells.fuzzy,
        codes=np.array([item["code"] for item in frozen["items"]], dtype=str),
        fuzzy_weights=np.ones((count, 3)),
        interactions=pooled_interactions(frozen.get("interactions", []), count),
        priorities=pool_priorities(frozen, settings["pool"]),
        rpns=rpns_or_blank(rated.criteria, rated.values),
    ).columns([cells.criteria[column] for column in columns])

    reasons = like.reasons if like else _reasons(frozen, plan, cells, whole)
    items = like.items if like else _in_code_order(whole, reasons)
    matrix = whole.rows(items)
    if plan.is_fuzzy:
        steps.append(fuzzy_step("pooled", "Pooled fuzzy values", matrix.keys, matrix.fuzzy))
    if "weights" in settings and len(items):
        weighting = _weighting(frozen, plan, matrix)
        matrix = replace(matrix, fuzzy_weights=weighting.weights)
        steps, warnings = steps + weighting.steps, warnings + weighting.warnings
    return Prepared(cells, rated.high_severity(), matrix, items, reasons, steps, warnings)


def with_values(
    frozen: MethodInput, plan: Plan, like: Prepared, values: Floats, fuzzy: Floats
) -> Matrix:
    """The matrix of `like` with other pooled ratings, and with the other opinions in `frozen`."""
    criteria, items, columns = like.cells.criteria, like.items, plan.columns
    values, settings = values.take(items, axis=0), plan.settings
    matrix = replace(
        like.matrix,
        values=values.take(columns, axis=1),
        fuzzy=fuzzy.take(items, axis=0).take(columns, axis=1),
        rpns=rpns_or_blank(criteria, values),
    )
    if plan.method.needs_priorities:
        matrix = replace(matrix, priorities=pool_priorities(frozen, settings["pool"])[items])
    if frozen["interactions"]:
        interactions = pooled_interactions(frozen["interactions"], len(criteria))
        matrix = replace(matrix, interactions=interactions[np.ix_(columns, columns)])
    if "weights" in settings:
        matrix = replace(matrix, fuzzy_weights=_weighting(frozen, plan, matrix).weights)
    return matrix


def _in_code_order(whole: Matrix, unranked: dict[int, str]) -> Integers:
    """So that not even rounding depends on the worksheet's order."""
    codes = whole.codes.tolist()
    complete = (item for item in range(len(codes)) if item not in unranked)
    return np.array(sorted(complete, key=lambda item: natural_order(codes[item])), np.int64)


def _weighting(frozen: MethodInput, plan: Plan, matrix: Matrix) -> Weighting:
    if plan.settings["weights"] == "fucom":
        return fucom_weights(frozen, plan.columns, plan.settings["fucom"])
    weighting = weigh(matrix, plan.settings["weights"])
    return replace(weighting, weights=as_fuzzy(weighting.weights))


def _reasons(frozen: MethodInput, plan: Plan, cells: Cells, whole: Matrix) -> dict[int, str]:
    blanks = np.argwhere(np.isnan(whole.values)).tolist()
    answered = {(origin[0], origin[1]) for origin in cells.origins} if blanks else set()
    lacks: dict[int, list[str]] = {}
    for item, position in blanks:
        was_answered = (item, plan.columns[position]) in answered
        lacks.setdefault(item, []).append(_lack(whole.criteria[position], was_answered))
    if plan.method.needs_priorities:
        for item in np.flatnonzero(np.isnan(whole.priorities)).tolist():
            lacks.setdefault(item, []).append("No priority")
    reasons = {item: "; ".join(sorted(texts)) for item, texts in lacks.items()}
    if plan.method.mode_totals and plan.settings["level"] == "failure-mode":
        # In a total, a blank would count as zero.
        gaps = {frozen["items"][item]["group"] for item in reasons}
        for item, entry in enumerate(frozen["items"]):
            if entry["group"] in gaps:
                reasons.setdefault(item, "Another chain of its failure mode lacks a rating")
    return reasons


def _lack(criterion: Criterion, was_answered: bool) -> str:
    name = criterion.name
    name = name.lower() if name == name.capitalize() else name
    if criterion.is_ordered:
        return f"Not in every expert's ordering of {name}"
    if was_answered:
        return f"No {name} rating: nobody could judge it"
    return f"No {name} {'rating' if criterion.is_rated else 'measurement'}"
