"""How sure a ranking is: the same method, many times, on what might as well have been given."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from methods.core.ranks import competition_ranks
from methods.core.types import Integers, Matrix, crisp
from methods.planning import Plan
from methods.preparing import Prepared, prepare

Json = dict[str, Any]

TOP = 10
WEIGHT_PLAY = 0.2
# By default: this many draws, but fewer for a long list.
MOST_DRAWS, FEWEST_DRAWS, RANKS_TO_DRAW = 1000, 100, 1_000_000
# The columns that hold the criterion, the expert, and a range's ends.
CRITERION, EXPERT, LOW, HIGH = 1, 2, -2, -1


def add_stability(
    frozen: Json,
    plan: Plan,
    prepared: Prepared,
    rows: list[Json],
    progress: Callable[[float], None],
) -> Json:
    """Gives each row its interval of ranks and its share of draws in the top ten."""
    random = np.random.default_rng(plan.settings["seed"])
    count = plan.settings["draws"] or min(MOST_DRAWS, max(FEWEST_DRAWS, RANKS_TO_DRAW // len(rows)))
    sampler, codes, ranks_of = _Sampler(frozen, plan), *_ranker(frozen, plan, prepared)
    drawn = np.empty((count, len(codes)), dtype=np.int32)
    for draw in range(count):
        if draw % max(count // 25, 1) == 0:
            progress(draw / count)
        matrix = prepare(sampler.draw(random), plan, like=prepared).matrix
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
    frozen: Json, plan: Plan, prepared: Prepared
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


class _Sampler:
    """Everything is put in the order of its keys, so that the input's order bears on no draw."""

    def __init__(self, frozen: Json, plan: Plan) -> None:
        self.frozen, self.plan = frozen, plan
        items, criteria, experts = (
            np.array([entry[key] for entry in frozen[name]], dtype=str)
            for name, key in (("items", "code"), ("criteria", "key"), ("experts", "key"))
        )
        answers, agreed = _table(frozen["answers"], 5), _table(frozen["agreed"], 4)
        keys = experts[answers[:, EXPERT]], criteria[answers[:, CRITERION]], items[answers[:, 0]]
        self.answers = answers[np.lexsort(keys)]
        self.agreed = agreed[np.lexsort((criteria[agreed[:, CRITERION]], items[agreed[:, 0]]))]
        self.priorities = _table(frozen["priorities"], 3)
        voices = {*answers[:, EXPERT].tolist(), *self.priorities[:, 1].tolist()}
        voices |= {each["expert"] for each in frozen["orderings"]}
        voices |= {each[0] for each in frozen["interactions"]}
        self.panel = np.array(
            sorted(voices, key=lambda expert: str(experts[expert])), dtype=np.int64
        )
        self.cells = self.answers[:, 0] * len(criteria) + self.answers[:, CRITERION]
        self.agreed_cells = agreed[:, 0] * len(criteria) + agreed[:, CRITERION]

    def draw(self, random: np.random.Generator) -> Json:
        frozen, panel = self.frozen, self.panel
        seats = np.bincount(random.choice(panel, len(panel)), minlength=len(frozen["experts"]))

        def seated(answers: list[Any], subjects: list[Any], experts: list[int]) -> list[Any]:
            times = _times(np.array(subjects, dtype=np.int64), seats[experts])
            return [answer for answer, n in zip(answers, times, strict=True) for _ in range(n)]

        orderings, interactions = frozen["orderings"], frozen["interactions"]
        answers = self.answers.repeat(_times(self.cells, seats[self.answers[:, EXPERT]]), axis=0)
        priorities = self.priorities
        return frozen | {
            "answers": _within_ranges(answers, random),
            "agreed": _within_ranges(self.agreed.copy(), random),
            "priorities": priorities.repeat(
                _times(priorities[:, 0], seats[priorities[:, 1]]), axis=0
            ),
            "orderings": seated(
                orderings,
                [0 if each["criterion"] is None else each["criterion"] + 1 for each in orderings],
                [each["expert"] for each in orderings],
            ),
            "interactions": seated(
                interactions,
                [each[1] * len(frozen["criteria"]) + each[2] for each in interactions],
                [each[0] for each in interactions],
            ),
        }

    def varied(self) -> list[str]:
        """What the draws can vary, among the values that the method uses."""
        plan, orderings = self.plan, self.frozen["orderings"]
        columns = [] if plan.from_orderings else plan.columns
        counts = np.isin(self.answers[:, CRITERION], columns) & ~np.isin(
            self.cells, self.agreed_cells
        )
        subjects = [self.cells[counts].tolist()]
        subjects += [[each["criterion"] for each in orderings]] * plan.from_orderings
        subjects += [self.priorities[:, 0].tolist()] * plan.method.needs_priorities
        rated = (self.answers[counts], self.agreed[np.isin(self.agreed[:, CRITERION], columns)])
        has_panel = any(len(set(each)) < len(each) for each in subjects)
        has_ranges = any((each[:, LOW] < each[:, HIGH]).any() for each in rated)
        return ["experts"] * has_panel + ["ranges"] * has_ranges


def _table(rows: list[list[int]], width: int) -> Integers:
    return np.array(rows, dtype=np.int64).reshape(-1, width)


def _times(subjects: Integers, seats: Integers) -> Integers:
    """How often each answer counts. A question that no drawn expert answered keeps its answers."""
    return np.where(np.bincount(subjects, seats)[subjects] > 0, seats, 1)


def _within_ranges(ratings: Integers, random: np.random.Generator) -> Integers:
    ratings[:, LOW] = ratings[:, HIGH] = random.integers(ratings[:, LOW], ratings[:, HIGH] + 1)
    return ratings
