"""Pooling for answers that are single levels: the weight on each level says all, with no sort."""

import numpy as np

from methods.core.pooling import HALF, without_noise
from methods.core.types import Floats

# Least squares needs the answers one by one.
TALLIED_RULES = ("median", "mean", "riskiest")


def pool_tally(rule: str, tally: Floats, values: Floats, sign: int) -> Floats:
    """`tally` is levels by chains, and `values` has each level's. NaN where nobody answered."""
    total = tally.sum(axis=0)
    if rule == "mean":
        pooled = without_noise(values @ tally / np.where(total > 0, total, 1))
    else:
        riskiest_first = np.argsort(-sign * values)
        reached = tally[riskiest_first[:-1]]
        for level in range(1, len(reached)):  # Several times faster than np.cumsum down the rows.
            reached[level] += reached[level - 1]
        falls_short = reached < total * HALF if rule == "median" else reached == 0
        pooled = values[riskiest_first][falls_short.sum(axis=0)]
    return np.where(total > 0, pooled, np.nan)
