"""The graph-theory matrix approach: the permanent of priorities and interactions."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from methods.core.fuzzy.numbers import flipped, fuzzy_step, linear
from methods.core.types import Criterion, Floats, Matrix, MethodRefusalError, Scores, Table, crisp
from methods.core.weights import with_a_weight

MOST_CRITERIA = 12
CHAINS_AT_A_TIME = 1000


def needs(criteria: Sequence[Criterion], settings: dict[str, Any]) -> list[Criterion]:
    used = with_a_weight(criteria, settings)
    if len(used) > MOST_CRITERIA:
        message = (
            f"The permanent takes at most {MOST_CRITERIA} criteria, and this has {len(used)}. "
            "Give the others a weight of 0."
        )
        raise MethodRefusalError(message, code="limit")
    return used


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    matrix = matrix.weighted_columns()
    diagonals = _priorities(matrix) * matrix.fuzzy_weights
    interactions = matrix.interactions * settings["interactions"]
    permanents = np.concatenate(
        [
            permanent(diagonals[start : start + CHAINS_AT_A_TIME], interactions)
            for start in range(0, len(diagonals), CHAINS_AT_A_TIME)
        ]
    )
    scores = crisp(permanents)
    named = [
        [matrix.keys[i], matrix.keys[j], *interactions[i, j].tolist()]
        for i, j in np.argwhere(interactions.any(axis=2))
    ]
    pooled = Table("interactions", "Pooled interactions", ["From", "To", "l", "m", "u"], named)
    return Scores(
        scores,
        [scores],
        extra={"fuzzy": permanents.tolist()},
        steps=[
            *([pooled] if named else []),
            fuzzy_step("diagonal", "Priority × weight", matrix.keys, diagonals),
        ],
        warnings=_warnings(matrix, diagonals, interactions),
    )


def permanent(diagonals: Floats, interactions: Floats) -> Floats:
    """For each chain, by component.

    It expands row by row over the sets of columns taken. That costs what Ryser's formula does,
    and never subtracts, so a small diagonal is not lost in cancellation.
    """
    partial = {0: np.ones_like(diagonals[:, 0])}
    for row, influences in enumerate(interactions):
        entries = {j: influences[j] for j in np.flatnonzero(influences.any(axis=1)).tolist()}
        entries[row] = diagonals[:, row]
        extended: dict[int, Any] = {}
        for taken, value in partial.items():
            for column, entry in entries.items():
                if not taken >> column & 1:
                    key = taken | 1 << column
                    extended[key] = extended.get(key, 0) + value * entry
        partial = extended
    return partial[2 ** len(interactions) - 1]


def _priorities(matrix: Matrix) -> Floats:
    """From 0 to 1, and higher for riskier, so that no unit bears on the result."""
    columns = []
    for criterion, fuzzy in zip(matrix.criteria, matrix.fuzzy.swapaxes(0, 1), strict=True):
        if criterion.is_ordered:
            columns.append(fuzzy)
        elif criterion.is_rated:
            risk = criterion.toward_risk(fuzzy if criterion.sign > 0 else flipped(fuzzy))
            columns.append(risk.clip(0) / criterion.values[-1])
        else:
            columns.append(linear(matrix.columns([criterion]))[:, 0])
    return np.stack(columns, axis=1)


def _warnings(matrix: Matrix, diagonals: Floats, interactions: Floats) -> list[str]:
    warnings = [
        f"{matrix.criteria[column].name} is 0 for chain {matrix.codes[row]}, and a 0 in a product "
        "hides the other criteria."
        for row, column in np.argwhere(~diagonals.any(axis=2))[:1]
    ]
    # Only a loop of influences gives the permanent a term beside the diagonal's product.
    if not permanent(np.ones_like(diagonals[:1]), (interactions > 0).astype(float)).max() > 1:
        warnings.append(
            "With no interactions that form a loop, the score is a plain product, "
            "and the weights have no say in the order."
        )
    return warnings
