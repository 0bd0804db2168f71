"""How sure a ranking is: the same method, many times, on what might as well have been given."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from methods.core.inputs import MethodInput
from methods.core.ranks import competition_ranks
from methods.core.types import Integers, Matrix, crisp
from methods.planning import Plan
from methods.preparing import Prepared
from methods.resampling import CRITERION as CRITERION
from methods.resampling import EXPERT as EXPERT
from methods.resampling import HIGH as HIGH
from methods.resampling import LOW as LOW
from methods.resampling import Sampler

Json = dict[str, Any]

TOP = 10
WEIGHT_PLAY = 0.2
# By default: this many draws, but fewer for a long list.
MOST_DRAWS, FEWEST_DRAWS, RANKS_TO_DRAW = 1000, 100, 1_000_000


def add_stability(
    frozen: MethodInput,
    plan: Plan,
    prepared: Prepared,
    rows: list[Json],
    progress: Callable[[float], None],
) -> Json:
    """Gives each row its interval of ranks and its share of draws in the top ten."""
    random = np.random.default_rng(plan.settings["seed"])
    count = plan.settings["draws"] or min(MOST_DRAWS, max(FEWEST_DRAWS, RANKS_TO_DRAW // len(rows)))
    sampler, codes, ranks_of = Sampler(frozen, plan, prepared), *_ranker(frozen, plan, prepared)
    drawn = np.empty((count, len(codes)), dtype=np.int32)
    for draw in range(count):
        if draw % max(count // 25, 1) == 0:
            progress(draw / count)
        matrix = sampler.matrix(sampler.draw(random))
        drawn[draw] = ranks_of(_with_shaken_weights(matrix, random))
    lows, highs = np.quantile(drawn, [0.05, 0.95], axis=0, method="inverted_cdf").tolist()
    shares, position_of = (drawn <= TOP).mean(axis=0), {code: i for i, code in enumerate(codes)}
    for row in rows:
        i = position_of[row["code"]]
        row["rank_low"], row["rank_high"] = min(lows[i], row["rank"]), max(highs[i], row["rank"])
        row["top_share"] = float(shares[i])
    varied = sampler.varied() + ["weights"] * ("weights" in plan.settings and len(plan.columns) > 1)
    return {"draws": count, "varied": varied}


def _ranker(
    frozen: MethodInput, plan: Plan, prepared: Prepared
) -> tuple[list[str], Callable[[Matrix], Integers]]:
    """The codes of the list's rows, and a function that ranks those rows."""
    method, settings = plan.method, plan.settings

    def chain_ranks(matrix: Matrix) -> Integers:
        return competition_ranks(method.score(matrix, settings).sort_keys)

    if settings["level"] == "chain":
        return prepared.matrix.codes.tolist(), chain_ranks
    groups = [frozen["items"][item]["group"] for item in prepared.items]
    codes, modes = np.unique(groups, return_inverse=True)

    def mode_ranks(matrix: Matrix) -> Integers:
        if method.mode_totals:
            return competition_ranks(method.mode_totals(matrix, modes, []).sort_keys)
        best = np.full(len(codes), np.inf)
        np.minimum.at(best, modes, chain_ranks(matrix))
        return competition_ranks([-best])

    return codes.tolist(), mode_ranks


def _with_shaken_weights(matrix: Matrix, random: np.random.Generator) -> Matrix:
    factors = np.empty(len(matrix.keys))
    factors[np.argsort(matrix.keys)] = random.uniform(
        1 - WEIGHT_PLAY, 1 + WEIGHT_PLAY, len(factors)
    )
    shaken = matrix.fuzzy_weights * factors[:, None]
    return replace(
        matrix, fuzzy_weights=shaken * crisp(matrix.fuzzy_weights).sum() / crisp(shaken).sum()
    )
