"""The rule of which value stands. It is pure, so the server and the `rank` command share it."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter

from risk.judging.models import WORKSHEET_ROUND, Round
from risk.ratings.evidence import Answer, Evidence, Measured
from risk.ratings.rewording import Wording


@dataclass
class Standing:
    round: int = WORKSHEET_ROUND
    agreed: Answer | None = None
    answers: dict[int, Answer] = field(default_factory=dict)
    # The agreed rating wins, though an expert has changed their mind in a later vote.
    contested: bool = False
    # An agreed rating that a follow-up's answers have replaced.
    lapsed: Answer | None = None
    # If its round voted more than once: the answers after the first vote.
    first_vote: dict[int, Answer] | None = None
    # If it is to review: the texts that have changed, as they were rated.
    rated_texts: dict[str, str] | None = None

    @property
    def basis(self) -> str:
        if self.agreed is None:
            return "pooled"
        return "typed" if self.round == WORKSHEET_ROUND else "agreed"

    @property
    def last_rated(self) -> list[Answer]:
        """The agreed rating, or else the answers of the latest vote."""
        if self.agreed:
            return [self.agreed]
        rated = [answer for answer in self.answers.values() if answer.low]
        latest = max(((answer.round, answer.ballot) for answer in rated), default=None)
        return [answer for answer in rated if (answer.round, answer.ballot) == latest]


def standing_ratings(evidence: Evidence) -> dict[tuple[int, int], Standing]:
    """By item and criterion, for each cell that anyone has answered."""
    cells: dict[tuple[int, int], Standing] = {}
    by_place = defaultdict(list)
    for answer in evidence.answers:
        by_place[answer.round, answer.item, answer.criterion].append(answer)
    for (number, item, column), given in sorted(by_place.items()):
        standing = cells.setdefault((item, column), Standing())
        # "Can't judge" offers no value, so on its own it replaces none.
        if _has_value(given) or not (standing.agreed or _has_value(standing.answers.values())):
            _take_round(standing, given, evidence.round_kinds[number] == Round.Kind.FOLLOW_UP)
    for (item, column), standing in cells.items():
        if wording := evidence.wordings.get(item):
            standing.rated_texts = _reworded(standing, wording, evidence.criteria[column].key)
    return cells


def standing_measurements(evidence: Evidence) -> list[Measured]:
    by_round = sorted(evidence.measurements, key=attrgetter("round"))
    return list({(each.item, each.criterion): each for each in by_round}.values())


def without_after_action(evidence: Evidence) -> list[Answer] | None:
    """Each cell's answers from before it was first rated after action. None if no cell was."""
    rounds = {n for n, kind in evidence.round_kinds.items() if kind == Round.Kind.AFTER_ACTION}
    first: dict[tuple[int, int], int] = {}
    for x in evidence.answers if rounds else []:
        if x.round in rounds and x.low:
            first[x.item, x.criterion] = min(x.round, first.get((x.item, x.criterion), x.round))
    if not first:
        return None
    return [x for x in evidence.answers if x.round < first.get((x.item, x.criterion), math.inf)]


def _has_value(answers: Iterable[Answer]) -> bool:
    return any(answer.low for answer in answers)


def _take_round(standing: Standing, given: list[Answer], is_follow_up: bool) -> None:
    agreed = next((answer for answer in given if answer.expert is None), None)
    standing.lapsed = standing.agreed if is_follow_up and agreed is None else None
    standing.round, standing.agreed = given[0].round, agreed
    standing.contested, standing.first_vote = False, None
    if not is_follow_up:
        standing.answers = {}
    ballot_of, has_voted = attrgetter("ballot"), False
    for _ballot, cast in groupby(sorted(given, key=ballot_of), ballot_of):
        vote = {answer.expert: answer for answer in cast if answer.expert is not None}
        if not _has_value(vote.values()) and (not vote or _has_value(standing.answers.values())):
            continue
        if has_voted and standing.first_vote is None:
            standing.first_vote = dict(standing.answers)
        if agreed:
            standing.contested |= any(
                _contests(answer, agreed, standing.answers.get(expert))
                for expert, answer in vote.items()
            )
        standing.answers |= vote
        has_voted = True


def _contests(answer: Answer, agreed: Answer, before: Answer | None) -> bool:
    if answer.ballot <= agreed.ballot or not answer.low:
        return False
    return (answer.low, answer.high) not in [(x.low, x.high) for x in (agreed, before) if x]


def _reworded(standing: Standing, wording: Wording, key: str) -> dict[str, str] | None:
    versions = sorted({answer.text_version for answer in standing.last_rated})
    return next(filter(None, (wording.changed_since(x, key) for x in versions)), None)
