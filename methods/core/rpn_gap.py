"""Özkan and Yakıt's integer program. It measures the tie-break, and never alters a rating."""

import numpy as np

from methods.core.types import TOLERANCE, Floats

MOST_CHAINS = 40
SECONDS_TO_A_PROGRAM = 5


def ratings_with_product(rpn: float, scales: list[Floats]) -> Floats:
    every = np.stack(np.meshgrid(*scales), axis=-1).reshape(-1, len(scales))
    return every[np.isclose(every.prod(axis=1), rpn, rtol=TOLERANCE, atol=0)]


def largest_gap(
    one: Floats, other: Floats, scales: list[Floats], *, keep_totals: bool
) -> float | None:
    """Between two failure modes' totals of (product + sum) / 2, over all ratings that keep each
    chain's RPN. None if a rating lies between levels, or the program is too large to solve.
    """
    ranges = [_range_of_total(ratings, scales, keep_totals) for ratings in (one, other)]
    if ranges[0] is None or ranges[1] is None:
        return None
    return max(ranges[0][1] - ranges[1][0], ranges[1][1] - ranges[0][0])


def _range_of_total(
    ratings: Floats, scales: list[Floats], keep_totals: bool
) -> tuple[float, float] | None:
    # Imported here: it takes longer to load than most rankings take to compute.
    from scipy.optimize import Bounds, LinearConstraint, milp

    on_scale = all(np.isin(ratings[:, i], scale).all() for i, scale in enumerate(scales))
    if len(ratings) > MOST_CHAINS or not on_scale:
        return None
    # One binary variable for each chain and each set of ratings with that chain's RPN.
    options = [ratings_with_product(rpn, scales) for rpn in ratings.prod(axis=1)]
    choices = np.concatenate(options)
    owners = np.repeat(np.arange(len(options)), [len(each) for each in options])
    constraints = [LinearConstraint(1.0 * (owners == np.arange(len(options))[:, None]), 1, 1)]
    if keep_totals:
        constraints.append(LinearConstraint(choices.T, ratings.sum(axis=0), ratings.sum(axis=0)))
    means = (choices.prod(axis=1) + choices.sum(axis=1)) / 2
    ends = []
    for direction in (1, -1):
        solved = milp(
            direction * means,
            constraints=constraints,
            integrality=np.ones(len(choices), dtype=int),
            bounds=Bounds(0, 1),
            options={"time_limit": SECONDS_TO_A_PROGRAM, "mip_rel_gap": 0},
        )
        if solved.status != 0 or solved.x is None:
            return None
        ends.append(float(means @ solved.x.round()))
    return ends[0], ends[1]
