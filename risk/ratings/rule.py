"""The rule of which value stands. It is pure, so the server and the `rank` command share it."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from operator import attrgetter

from risk.judging.models import Round
from risk.ratings.evidence import Answer, Evidence
from risk.ratings.rewording import Wording
from risk.ratings.severity import with_severities
from risk.ratings.standing import Standing, Standings


def standing_ratings(evidence: Evidence) -> Standings:
    """By item and criterion, for each cell that anyone has answered or that gets a severity."""
    cells = with_severities(evidence, own_ratings(evidence))
    if not evidence.others:
        return cells
    return {place: cell for place, cell in cells.items() if place[0] < len(evidence.items)}


def own_ratings(evidence: Evidence) -> Standings:
    """What stands of the ratings that were given to each chain, or to each effect, itself."""
    cells: Standings = {}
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
