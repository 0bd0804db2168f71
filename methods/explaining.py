"""Why a chain is where it is, and what a list really follows."""

from functools import cache
from typing import Any

import numpy as np

from methods.core.ranks import mid_ranks, spearman
from methods.core.types import Integers, Matrix

# A chain stands out on a criterion when it is in the top or bottom third.
STANDS_OUT = 1 / 3
MOST_NAMED = 3


def follows(matrix: Matrix, ranks: Integers) -> dict[str, float | None]:
    """Spearman's coefficient between the list and each criterion alone."""
    columns = zip(matrix.keys, (matrix.values * matrix.signs).T, strict=True)
    return {key: spearman(-ranks.astype(float), column) for key, column in columns}


def standings(matrix: Matrix) -> list[dict[str, Any]]:
    """For each chain, the share of the others that it is riskier than, and that in words."""
    count = len(matrix.values)
    if count < 2:
        return [{"standing": {}, "why": "There is no other chain to compare it with."}] * count
    places = np.column_stack([mid_ranks(each) for each in (matrix.values * matrix.signs).T])
    shares = (count - places) / (count - 1)
    pulls = np.where(np.abs(shares - 0.5) >= 0.5 - STANDS_OUT, (shares - 0.5) * matrix.weights, 0)
    order = np.argsort(-np.abs(pulls), axis=1, kind="stable")
    # The criteria from 1, strongest first, negative where the chain is safer, and 0 for neither.
    patterns = (order + 1) * np.sign(np.take_along_axis(pulls, order, axis=1)).astype(np.int64)
    names, keys = [criterion.name for criterion in matrix.criteria], matrix.keys

    @cache  # Many chains share a pattern.
    def why(pattern: tuple[int, ...]) -> str:
        return _sentence(
            [names[j - 1] for j in pattern if j > 0], [names[-j - 1] for j in pattern if j < 0]
        )

    return [
        {"standing": standing, "why": why(pattern)}
        for standing, pattern in zip(
            by_key(keys, shares.round(3).T.tolist(), count),
            zip(*patterns.T.tolist(), strict=True),
            strict=True,
        )
    ]


def by_key(keys: list[str], columns: list[list[Any]], count: int) -> list[dict[str, Any]]:
    """A table's columns as a dictionary for each of its rows."""
    rows: list[dict[str, Any]] = [{} for _ in range(count)]
    for key, column in zip(keys, columns, strict=True):
        for row, value in zip(rows, column, strict=True):
            row[key] = value
    return rows


def _sentence(riskier: list[str], safer: list[str]) -> str:
    parts = [
        f"{word} than most on {in_words(names)}"
        for word, names in (("riskier", riskier), ("safer", safer))
        if names
    ]
    return f"It is {', and '.join(parts)}." if parts else "It stands out on no criterion."


def in_words(names: list[str], most: int = MOST_NAMED) -> str:
    shown = [*names[:most], f"{len(names) - most} more"] if len(names) > most else names
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
