"""Wang and Triantaphyllou's tests of a ranking. The weights stay as they were."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from methods.core.types import Integers, Matrix

Ranker = Callable[[Matrix], Integers]

MOST_CHANGED_CHAINS = 10
SUBSETS = 6
# Pairs grow with the square, and the top of the list is what people act on.
MOST_COMPARED_CHAINS = 200
MOST_LISTED_PAIRS = 100


def check_validity(matrix: Matrix, ranks: Integers, ranker: Ranker) -> dict[str, Any]:
    in_order = np.argsort(ranks, kind="stable")
    followers = in_order[ranks[in_order] > 1]
    tried = followers[_spread(len(followers) - 1, MOST_CHANGED_CHAINS)]
    upsets = [row for row in tried if ranker(_less_risky(matrix, row))[ranks == 1].min() > 1]

    top = in_order[:MOST_COMPARED_CHAINS]
    size = max(math.ceil(len(ranks) / 2), 2)
    starts = _spread(len(ranks) - size, SUBSETS) if len(ranks) > size else np.arange(0)
    ahead = ranks[top, None] < ranks[top]
    for start in starts:
        subset = np.arange(start, start + size)
        places = np.full(len(ranks), np.nan)
        places[subset] = ranker(matrix.rows(subset))
        ahead |= places[top, None] < places[top]
    pairs = np.argwhere(np.triu(ahead & ahead.T))
    return {
        "made_less_risky": matrix.codes[tried].tolist(),
        "leader_lost_with": [str(matrix.codes[row]) for row in upsets],
        "subsets": len(starts),
        "compared": len(top),
        "reversal_count": len(pairs),
        "reversals": matrix.codes[top[pairs[:MOST_LISTED_PAIRS]]].tolist(),
    }


def _spread(last: int, most: int) -> Integers:
    """Up to so many positions, evenly from 0 to the last."""
    return np.linspace(0, last, min(last + 1, most)).round().astype(np.int64)


def _less_risky(matrix: Matrix, row: int) -> Matrix:
    """With one chain moved halfway to the safest value of each column."""
    changed = {}
    for name, signs in (("values", matrix.signs), ("fuzzy", matrix.signs[:, None])):
        table = getattr(matrix, name).copy()
        table[row] = (table[row] + signs * (signs * table).min(axis=0)) / 2
        changed[name] = table
    return replace(matrix, **changed)
