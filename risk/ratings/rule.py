"""The rule of which value stands."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from operator import attrgetter

from risk.judging.models import WORKSHEET_ROUND, Round
from risk.ratings.evidence import Answer, Evidence


@dataclass
class Standing:
    round: int = WORKSHEET_ROUND
    agreed: Answer | None = None
    answers: dict[int, Answer] = field(default_factory=dict)
    # The agreed rating wins, though an expert has changed their mind in a later vote.
    contested: bool = False
    # An agreed rating that a follow-up's answers have replaced.
    lapsed: Answer | None = None

    @property
    def basis(self) -> str:
        if self.agreed is None:
            return "pooled"
        return "typed" if self.round == WORKSHEET_ROUND else "agreed"


def standing_ratings(evidence: Evidence) -> dict[tuple[int, int], Standing]:
    cells: dict[tuple[int, int], Standing] = {}
    by_place, ballot_of = defaultdict(list), attrgetter("ballot")
    for answer in evidence.answers:
        by_place[answer.round, answer.item, answer.criterion].append(answer)
    for (number, item, column), given in sorted(by_place.items()):
        given.sort(key=ballot_of)
        standing = cells.setdefault((item, column), Standing())
        # "Can't judge" offers no value, so it cannot undo what the team has decided.
        if standing.agreed and not any(answer.low for answer in given):
            continue
        is_follow_up = evidence.round_kinds[number] == Round.Kind.FOLLOW_UP
        agreed = next((answer for answer in given if answer.expert is None), None)
        standing.lapsed = standing.agreed if is_follow_up and agreed is None else None
        standing.round, standing.agreed, standing.contested = number, agreed, False
        if not is_follow_up:
            standing.answers = {}
        for answer in given:
            if answer.expert is not None:
                if agreed:
                    standing.contested |= _contests(answer, standing)
                standing.answers[answer.expert] = answer
    return cells


def _contests(answer: Answer, standing: Standing) -> bool:
    agreed, before = standing.agreed, standing.answers.get(answer.expert or 0)
    if agreed is None or answer.ballot <= agreed.ballot or not answer.low:
        return False
    return (answer.low, answer.high) not in [(x.low, x.high) for x in (agreed, before) if x]


def without_after_action(evidence: Evidence) -> list[Answer] | None:
    """Each cell's answers from before it was first rated after action. None if no cell was."""
    rounds = {n for n, kind in evidence.round_kinds.items() if kind == Round.Kind.AFTER_ACTION}
    first: dict[tuple[int, int], int] = {}
    for x in evidence.answers if rounds else []:
        if x.round in rounds:
            first[x.item, x.criterion] = min(x.round, first.get((x.item, x.criterion), x.round))
    if not first:
        return None
    return [x for x in evidence.answers if x.round < first.get((x.item, x.criterion), math.inf)]
