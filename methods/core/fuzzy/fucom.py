"""Priorities from an ordering, by fuzzy FUCOM (doi:10.17341/gazimmfd.970514).

`terms[k]` says how far the first item outweighs item k. The crisp priorities have a sum of 1.
"""

from functools import lru_cache

import numpy as np

from methods.core.fuzzy.numbers import flipped
from methods.core.types import Floats, MethodRefusalError, crisp

# Smaller differences between priorities are the solver's rounding.
SOLVER_TOLERANCE = 1e-7


def consistent(terms: Floats) -> Floats:
    inverses = 1 / flipped(terms)
    return inverses / crisp(inverses).sum()


def published(terms: Floats) -> tuple[Floats, float]:
    """The paper's linear program. Also returns χ, the largest miss of a ratio."""
    return _solved(terms.astype(float).tobytes())


# Stability meets the same orderings in every draw.
@lru_cache(maxsize=4096)
def _solved(packed_terms: bytes) -> tuple[Floats, float]:
    # Imported here: it takes longer to load than most rankings take to compute.
    from scipy.optimize import linprog

    terms = np.frombuffer(packed_terms).reshape(-1, 3)
    count = len(terms)
    if count == 1:
        return np.ones((1, 3)), 0.0
    ratios = terms[1:] / flipped(terms[:-1])
    # Row 3k + part picks that part of item k's priority; the last row picks χ.
    variables = np.eye(3 * count + 1)
    parts, chi = variables[:-1].reshape(count, 3, -1), variables[-1]
    misses = np.concatenate(
        [
            parts[:-1] - ratios[..., None] * parts[1:, ::-1],
            parts[:-2] - (ratios[:-1] * ratios[1:])[..., None] * parts[2:, ::-1],
        ]
    ).reshape(-1, len(chi))
    rising = (parts[:, :-1] - parts[:, 1:]).reshape(-1, len(chi))
    at_most_zero = np.concatenate([misses - chi, -misses - chi, rising])
    solved = linprog(
        chi,
        A_ub=at_most_zero,
        b_ub=np.zeros(len(at_most_zero)),
        A_eq=[[*np.tile([1 / 6, 4 / 6, 1 / 6], count), 0]],
        b_eq=[1],
    )
    if solved.status != 0 or solved.x is None:
        raise MethodRefusalError("FUCOM's linear program has no solution for an ordering.")
    priorities = np.maximum.accumulate(solved.x[:-1].reshape(count, 3).clip(0), axis=1)
    return priorities, float(solved.x[-1])


def overturned_pair(terms: Floats, priorities: Floats) -> tuple[int, int] | None:
    """Two items that the expert told apart and that come out the other way round, if any."""
    said, result = crisp(terms), crisp(priorities)
    lead = np.where(said[:, None] < said, result - result[:, None], 0)
    first, second = np.unravel_index(lead.argmax(), lead.shape)
    return (int(first), int(second)) if lead.max() > SOLVER_TOLERANCE else None
