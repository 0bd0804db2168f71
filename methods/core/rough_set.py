"""Rough sets, after Mirzapour: what do the ratings say for certain about the team's priorities?"""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from methods.core.later import Later
from methods.core.rpn import rounded_toward_risk
from methods.core.types import (
    PRIORITIES,
    Criterion,
    Floats,
    Integers,
    Matrix,
    MethodRefusalError,
    Scores,
    Table,
)

# The search for every reduct doubles with each criterion.
MOST_CRITERIA_FOR_ALL_REDUCTS = 10
ROWS_AT_A_TIME = 200


def needs(criteria: Sequence[Criterion], settings: dict[str, Any]) -> list[Criterion]:
    rated = {criterion.key: criterion for criterion in criteria if criterion.is_rated}
    if not rated:
        raise MethodRefusalError("This method needs a rated criterion.", lacks="criteria")
    for key in settings["criteria"] or []:
        if key not in rated:
            message = f"'{key}' is not one of the rated criteria: {', '.join(rated)}."
            raise MethodRefusalError(message, "params.criteria", "unknown_criterion")
    return [rated[key] for key in rated if key in (settings["criteria"] or rated)]


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    target = settings["target"]
    levels = rounded_toward_risk(matrix.criteria, matrix.values)
    priorities = matrix.priorities.astype(np.int64)
    classes = classes_of(levels)
    sizes = np.bincount(classes)[classes]
    hits = np.bincount(classes, priorities == PRIORITIES.index(target))[classes]
    membership = hits / sizes
    certainty = np.select([hits == sizes, hits > 0], ["certainly", "possibly"], "not")
    own_product = np.prod([c.toward_risk(levels[:, i]) for i, c in enumerate(matrix.criteria)], 0)
    conflicts = _conflicts(matrix, levels, priorities)
    return Scores(
        score=membership,
        sort_keys=[
            -membership if target == "low" else membership,
            own_product if np.isnan(matrix.rpns).any() else matrix.rpns,
        ],
        extra={
            "certainty": certainty.tolist(),
            "pooled_priority": [PRIORITIES[position] for position in priorities],
        },
        because=Later(
            lambda: [
                f"Of the chains with these ratings, "
                f"the team gave {hit:g} of {size} {target} priority."
                for hit, size in zip(hits, sizes, strict=True)
            ]
        ),
        steps=Later(
            lambda: [
                _approximations(matrix, membership, target),
                _class_table(matrix, levels, classes, membership),
                _dependencies(matrix, levels, priorities),
                *([conflicts] if conflicts.rows else []),
            ]
        ),
        warnings=_warnings(matrix, levels, membership, target, conflicts),
    )


def classes_of(levels: Floats) -> Integers:
    """Equal for chains that the criteria cannot tell apart."""
    # A column at a time, because np.unique is slow on whole rows.
    classes = np.zeros(len(levels), dtype=np.int64)
    for column in levels.T:
        split = classes * len(levels) + np.unique(column, return_inverse=True)[1]
        classes = np.unique(split, return_inverse=True)[1]
    return classes


def decided(levels: Floats, priorities: Integers) -> int:
    """How many chains are in a class with a single priority."""
    classes = classes_of(levels)
    counts = np.zeros((classes.max() + 1, len(PRIORITIES)), dtype=np.int64)
    np.add.at(counts, (classes, priorities), 1)
    return int(counts[(counts > 0).sum(axis=1) == 1].sum())


def reducts(levels: Floats, priorities: Integers) -> list[tuple[int, ...]]:
    """The smallest sets of criteria that decide as many chains as all of them do."""
    columns, best = range(levels.shape[1]), decided(levels, priorities)
    if len(columns) > MOST_CRITERIA_FOR_ALL_REDUCTS:
        kept = list(columns)
        for column in columns:
            fewer = [each for each in kept if each != column]
            kept = fewer if fewer and decided(levels[:, fewer], priorities) == best else kept
        return [tuple(kept)]
    found: list[tuple[int, ...]] = []
    for subset in (s for size in columns for s in combinations(columns, size + 1)):
        is_new = not any(set(smaller) <= set(subset) for smaller in found)
        if is_new and decided(levels[:, subset], priorities) == best:
            found.append(subset)
    return found


def _approximations(matrix: Matrix, membership: Floats, target: str) -> Table:
    lower, upper = membership == 1, membership > 0
    sets = {"Lower (certainly)": lower, "Upper": upper, "Boundary (possibly)": upper & ~lower}
    rows: list[list[Any]] = [
        [name, int(inside.sum()), ", ".join(matrix.codes[inside])] for name, inside in sets.items()
    ]
    if upper.any():
        rows.append(["Accuracy (lower ÷ upper)", float(lower.sum() / upper.sum()), ""])
    title = f"Approximations of {target} priority"
    return Table("approximations", title, ["Set", "Size", "Chains"], rows)


def _class_table(matrix: Matrix, levels: Floats, classes: Integers, membership: Floats) -> Table:
    members = np.split(np.argsort(classes, kind="stable"), np.cumsum(np.bincount(classes))[:-1])
    rows = [
        [", ".join(matrix.codes[each]), *levels[each[0]].tolist(), float(membership[each[0]])]
        for each in sorted(members, key=lambda each: (-membership[each[0]], -len(each), each[0]))
    ]
    columns = ["Chains", *matrix.keys, "Membership"]
    return Table("classes", "Classes of chains with equal ratings", columns, rows)


def _dependencies(matrix: Matrix, levels: Floats, priorities: Integers) -> Table:
    count, smallest = len(matrix.criteria), reducts(levels, priorities)
    subsets = {
        subset
        for size in {1, max(count - 1, 1), count}
        for subset in combinations(range(count), size)
    }
    rows = [
        [
            ", ".join(matrix.keys[column] for column in subset),
            decided(levels[:, subset], priorities) / len(levels),
            "reduct" if subset in smallest else "",
        ]
        for subset in sorted(subsets | set(smallest), key=lambda subset: (-len(subset), subset))
    ]
    title = "Share of chains whose priority the criteria decide"
    if count > MOST_CRITERIA_FOR_ALL_REDUCTS:
        title += " (one reduct of perhaps several)"
    return Table("dependency", title, ["Criteria", "Dependency", "Smallest set"], rows)


def _conflicts(matrix: Matrix, levels: Floats, priorities: Integers) -> Table:
    # One chain stands for all with its ratings and priority; the highest priorities come first.
    table = np.column_stack([-priorities, levels * matrix.signs])
    kinds, first, kind_of = np.unique(table, axis=0, return_index=True, return_inverse=True)
    example = np.full(len(kinds), -1)
    for start in range(0, len(kinds), ROWS_AT_A_TIME):
        some = kinds[start : start + ROWS_AT_A_TIME, None]
        beats = some[..., 0] > kinds[:, 0]
        for column in range(1, kinds.shape[1]):
            beats &= some[..., column] >= kinds[:, column]
        example[start : start + len(some)] = np.where(beats.any(1), first[beats.argmax(1)], -1)

    def described(row: int) -> list[str]:
        ratings = ", ".join(f"{k} {x:g}" for k, x in zip(matrix.keys, levels[row], strict=True))
        return [str(matrix.codes[row]), ratings, PRIORITIES[priorities[row]]]

    rows = [
        described(row) + described(other)
        for row, other in enumerate(example[kind_of.ravel()])
        if other >= 0
    ]
    title = "Conflicts: rated at least as risky on everything, yet given a lower priority"
    columns = ["Chain", "Ratings", "Priority", "Than chain", "Ratings", "Priority"]
    return Table("conflicts", title, columns, rows)


def _warnings(
    matrix: Matrix, levels: Floats, membership: Floats, target: str, conflicts: Table
) -> list[str]:
    warnings = []
    if target == "low":
        warnings.append("The target is low priority, so the lowest membership comes first.")
    if target == "medium":
        warnings.append("The target is medium priority, so rank 1 is not the riskiest chain.")
    if not membership.any():
        warnings.append(f"No chain has {target} priority, so the order is that of the RPN.")
    if not np.allclose(levels, matrix.values):
        warnings.append("Ratings that fall between two levels were rounded toward risk.")
    if conflicts.rows:
        code, ratings, priority, other, _, higher = conflicts.rows[0]
        warnings.append(
            f"Priorities that conflict with their ratings: {len(conflicts.rows)}. For example, "
            f"chain {code} ({ratings}) is {priority}, "
            f"while chain {other}, rated no worse, is {higher}."
        )
    return warnings
