"""Experts' orderings and interactions become fuzzy cells, weights and influences."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from methods.core.cells import Cells, expert_weights
from methods.core.fuzzy import fucom
from methods.core.inputs import MethodInput, OrderingInput
from methods.core.pooling import pool_fuzzy
from methods.core.types import Criterion, Floats, MethodRefusalError, NamesAnExpert, Table, crisp
from methods.core.weights import Weighting

Json = dict[str, Any]
OVERTURNS = "FUCOM overturns"
COLUMNS = ["Expert", "Ordering", "Item", "l", "m", "u", "χ"]
# The keys of the tables that have those columns.
STEPS_BY_EXPERT = ("priorities", "expert_weights")


@dataclass
class Workings:
    rows: list[list[Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def orderings_of(frozen: MethodInput, column: int | None) -> list[OrderingInput]:
    return [each for each in frozen.get("orderings", []) if each["criterion"] == column]


def shared_items(orderings: list[OrderingInput]) -> list[int]:
    """Priorities are shares of a list, so they pool only over the items that all lists hold."""
    return sorted(set.intersection(*(set(o["items"]) for o in orderings))) if orderings else []


def ordered_criteria(frozen: MethodInput, criteria: tuple[Criterion, ...]) -> tuple[Criterion, ...]:
    """An ordering always starts with the riskiest. What is only measured stays as it is."""
    return tuple(
        Criterion(c.key, c.name, is_ordered=True) if c.is_rated or orderings_of(frozen, i) else c
        for i, c in enumerate(criteria)
    )


def ordered_cells(
    frozen: MethodInput, rated: Cells, rule: str, form: str
) -> tuple[Cells, Table, list[str]]:
    criteria = ordered_criteria(frozen, rated.criteria)
    is_ordered = np.array([criterion.is_ordered for criterion in criteria])
    blank = np.full_like(rated.values, np.nan)
    cells = replace(
        rated,
        criteria=criteria,
        values=np.where(is_ordered, np.nan, rated.values),
        fuzzy=np.where(is_ordered[:, None], np.nan, rated.fuzzy),
        lowest=blank,
        highest=blank,
        answer_counts=np.zeros_like(rated.answer_counts),
        origins=[origin for origin in rated.origins if not is_ordered[origin[1]]],
    )
    workings, codes = Workings(), [item["code"] for item in frozen["items"]]
    for column, criterion in enumerate(criteria):
        orderings = orderings_of(frozen, column)
        if items := shared_items(orderings):
            named = {item: codes[item] for item in items}
            pooled = _pooled(frozen, orderings, named, criterion.name, rule, form, workings)
            cells.fuzzy[items, column], cells.values[items, column] = pooled, crisp(pooled)
            cells.answer_counts[items, column] = len(orderings)
            latest = max(ordering["round"] for ordering in orderings)
            cells.origins.extend((item, column, latest, "ordered") for item in items)
    table = Table("priorities", "Priorities from each expert's ordering", COLUMNS, workings.rows)
    return cells, table, workings.warnings


def unordered_criteria(frozen: MethodInput, columns: list[int]) -> list[int]:
    """Those that the experts' orderings of the criteria do not all hold."""
    return sorted(set(columns) - set(shared_items(orderings_of(frozen, None))))


def fucom_weights(frozen: MethodInput, columns: list[int], form: str) -> Weighting:
    workings = Workings()
    keys = {column: frozen["criteria"][column]["key"] for column in columns}
    orderings = orderings_of(frozen, None)
    weights = _pooled(frozen, orderings, keys, "the criteria", "least-squares", form, workings)
    pooled = [[key, *row] for key, row in zip(keys.values(), weights.tolist(), strict=True)]
    return Weighting(
        weights,
        [
            Table("expert_weights", "Weights from each expert's ordering", COLUMNS, workings.rows),
            Table("weights", "Pooled weights", ["Criterion", "l", "m", "u"], pooled),
        ],
        workings.warnings,
    )


def pooled_interactions(rows: Sequence[Sequence[float]], count: int) -> Floats:
    """Criteria by criteria, over the experts who named an influence. One that none named is 0."""
    given = np.array(rows, dtype=float).reshape(-1, 6)
    cells = (given[:, 1] * count + given[:, 2]).astype(np.int64)
    pooled = pool_fuzzy(
        "least-squares", cells, np.ones(len(given)), given[:, 3:], np.ones(count**2)
    )
    return np.nan_to_num(pooled).reshape(count, count, 3)


def _pooled(
    frozen: MethodInput,
    orderings: list[OrderingInput],
    names: dict[int, str],
    subject: str,
    rule: str,
    form: str,
    workings: Workings,
) -> Floats:
    """A priority for each of `names`, in its order."""
    position_of = {item: position for position, item in enumerate(names)}
    positions, priorities = [], []
    for ordering in orderings:
        kept = [item in names for item in ordering["items"]]
        items = np.array(ordering["items"])[kept].tolist()
        terms = np.array(ordering["terms"], dtype=float)[kept]
        expert = frozen["experts"][ordering["expert"]]["name"]
        if terms.min() <= 0:
            raise MethodRefusalError(f"The comparison scale must stay above 0 to order {subject}.")
        own, chi = fucom.published(terms) if form == "published" else (fucom.consistent(terms), 0)
        if pair := fucom.overturned_pair(terms, own):
            first, second = (names[items[k]] for k in pair)
            overturned = f"{expert}'s ordering of {subject}: {second} comes out above {first}."
            workings.warnings.append(NamesAnExpert(f"{OVERTURNS} {overturned}"))
        workings.rows += [
            [expert, subject, names[item], *row, chi]
            for item, row in zip(items, own.tolist(), strict=True)
        ]
        positions += [position_of[item] for item in items]
        priorities.append(own)
    weights = np.repeat(expert_weights(frozen)[[o["expert"] for o in orderings]], len(names))
    return pool_fuzzy(
        rule, np.array(positions), weights, np.concatenate(priorities), np.ones(len(names))
    )
