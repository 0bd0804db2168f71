"""What might as well have been given: another panel, and one level from within each range."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from methods.core.cells import expert_weights, integer_table, level_table
from methods.core.inputs import MethodInput
from methods.core.tallies import TALLIED_RULES, pool_tally
from methods.core.types import Floats, Integers, Matrix, as_fuzzy
from methods.passed_down import PassedDown
from methods.planning import Plan
from methods.preparing import Prepared, prepare, with_values

Json = dict[str, Any]

# The columns that hold the criterion, the expert, and a range's ends.
CRITERION, EXPERT, LOW, HIGH = 1, 2, -2, -1


@dataclass(frozen=True)
class Draw:
    # How often each expert, and each answer, counts.
    seats: Integers
    times: Integers
    # The answers that are ranges, each as often as it counts, and the level taken each time.
    ranges: Integers
    levels: Integers
    agreed_levels: Integers


class Sampler:
    """Everything is put in the order of its keys, so that the input's order bears on no draw."""

    def __init__(self, frozen: MethodInput, plan: Plan, prepared: Prepared) -> None:
        self.frozen, self.plan, self.prepared = frozen, plan, prepared
        items, criteria, experts = (
            np.unique(keys, return_inverse=True)[1]
            for keys in (
                [each["code"] for each in frozen["items"]],
                [each["key"] for each in frozen["criteria"]],
                [each["key"] for each in frozen["experts"]],
            )
        )
        answers, agreed = integer_table(frozen["answers"], 5), integer_table(frozen["agreed"], 4)
        self.passed = None
        if "sources" in frozen and frozen["sources"]["of_items"]:
            self.passed = PassedDown(frozen)
            answers, agreed = self.passed.answers, self.passed.agreed
            items = np.concatenate([items, np.arange(len(items), self.passed.size)])
        keys = experts[answers[:, EXPERT]], criteria[answers[:, CRITERION]], items[answers[:, 0]]
        # By columns, which is how every draw reads them.
        self.answers = answers = np.asfortranarray(answers[np.lexsort(keys)])
        self.agreed = agreed[np.lexsort((criteria[agreed[:, CRITERION]], items[agreed[:, 0]]))]
        self.priorities = integer_table(frozen["priorities"], 3)
        voices = {*np.unique(answers[:, EXPERT]).tolist(), *self.priorities[:, 1].tolist()}
        voices |= {each["expert"] for each in frozen["orderings"]}
        voices |= {each[0] for each in frozen["interactions"]}
        self.panel = np.array(sorted(voices, key=lambda expert: experts[expert]), dtype=np.int64)
        self.cells = answers[:, 0] * len(criteria) + answers[:, CRITERION]
        self.agreed_cells = agreed[:, 0] * len(criteria) + agreed[:, CRITERION]
        self.ranges = np.flatnonzero(answers[:, LOW] < answers[:, HIGH])
        can_tally = plan.settings["pool"] in TALLIED_RULES and not (
            plan.from_orderings or self.passed
        )
        self.tally = _Tally(frozen, prepared, answers, self.agreed) if can_tally else None

    def draw(self, random: np.random.Generator) -> Draw:
        panel, answers, agreed = self.panel, self.answers, self.agreed
        seats = np.bincount(random.choice(panel, len(panel)), minlength=len(self.frozen["experts"]))
        times = _times(self.cells, seats[answers[:, EXPERT]])
        ranges = self.ranges.repeat(times[self.ranges])
        levels = random.integers(answers[ranges, LOW], answers[ranges, HIGH] + 1)
        agreed_levels = random.integers(agreed[:, LOW], agreed[:, HIGH] + 1)
        return Draw(seats, times, ranges, levels, agreed_levels)

    def matrix(self, draw: Draw) -> Matrix:
        """What `prepare` makes of `as_input`, by a shorter way where there is one."""
        if self.tally is None:
            return prepare(self.as_input(draw), self.plan, like=self.prepared).matrix
        settings = self.plan.settings
        values, fuzzy = self.tally.pooled(draw, settings["pool"], with_fuzzy="source" in settings)
        return with_values(self._with_opinions(draw.seats), self.plan, self.prepared, values, fuzzy)

    def as_input(self, draw: Draw) -> MethodInput:
        answers, agreed = self.answers.repeat(draw.times, axis=0), self.agreed.copy()
        answers[answers[:, LOW] < answers[:, HIGH], LOW:] = draw.levels[:, None]
        agreed[:, LOW:] = draw.agreed_levels[:, None]
        if self.passed:
            answers, agreed = self.passed.narrowed(answers, agreed)
        return self._with_opinions(draw.seats) | {
            "answers": _as_rows(answers),
            "agreed": _as_rows(agreed),
        }

    def _with_opinions(self, seats: Integers) -> MethodInput:
        """The input, with the drawn panel's priorities, orderings and interactions."""

        def seated(answers: list[Any], subjects: list[Any], experts: list[int]) -> list[Any]:
            times = _times(np.array(subjects, dtype=np.int64), seats[experts])
            return [answer for answer, n in zip(answers, times, strict=True) for _ in range(n)]

        frozen, priorities = self.frozen, self.priorities
        orderings, interactions = frozen["orderings"], frozen["interactions"]
        return frozen | {
            "priorities": _as_rows(
                priorities.repeat(_times(priorities[:, 0], seats[priorities[:, 1]]), axis=0)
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


class _Tally:
    """Pools a draw from the weight that it puts on each level of each cell."""

    def __init__(
        self, frozen: MethodInput, prepared: Prepared, answers: Integers, agreed: Integers
    ) -> None:
        self.cells, self.agreed = prepared.cells, agreed
        self.levels = level_table(self.cells.criteria)
        self.shape = (*self.levels.shape[:2], len(self.cells.values))
        self.lows, self.weights = answers[:, LOW], expert_weights(frozen)[answers[:, EXPERT]]
        self.exact_weights = self.weights * (self.lows == answers[:, HIGH])
        # Each answer's place in the flat tally, at its low end.
        self.slots = (answers[:, CRITERION] * self.shape[1] + self.lows) * self.shape[2]
        self.slots += answers[:, 0]

    def pooled(self, draw: Draw, rule: str, *, with_fuzzy: bool) -> tuple[Floats, Floats]:
        """The values and the fuzzy numbers of all cells."""
        tally, ranges = np.zeros(self.shape), draw.ranges
        np.add.at(tally.ravel(), self.slots, draw.times * self.exact_weights)
        drawn_slots = self.slots[ranges] + (draw.levels - self.lows[ranges]) * self.shape[2]
        np.add.at(tally.ravel(), drawn_slots, self.weights[ranges])

        # The last axis is (crisp value, l, m, u). Measurements stay as they are.
        table = np.repeat(self.cells.values[..., None], 4 if with_fuzzy else 1, axis=2)
        for column, criterion in enumerate(self.cells.criteria):
            count = len(criterion.levels)
            for part in range(table.shape[2] if count else 0):
                table[:, column, part] = pool_tally(
                    rule, tally[column, :count], self.levels[column, :count, part], criterion.sign
                )
        fuzzy = table[..., 1:] if with_fuzzy else as_fuzzy(table[..., 0])
        item, criteria = self.agreed[:, 0], self.agreed[:, CRITERION]
        agreed = self.levels[criteria, draw.agreed_levels]
        table[item, criteria, 0], fuzzy[item, criteria] = agreed[:, 0], agreed[:, 1:]
        return table[..., 0], fuzzy


def _times(subjects: Integers, seats: Integers) -> Integers:
    """How often each answer counts. A question that no drawn expert answered keeps its answers."""
    is_unanswered = np.bincount(subjects, seats) == 0
    return seats + is_unanswered[subjects] if is_unanswered.any() else seats


def _as_rows(table: Integers) -> Any:
    """`integer_table` takes an array as it is, which spares each draw making its rows."""
    return table
