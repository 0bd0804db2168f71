"""What actions should achieve and what they did: before, expected and achieved."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.db.models import Max, Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from risk.actions.models import Action
from risk.judging.models import REVEALED, Judgement, Round
from risk.ratings.models import AgreedRating
from risk.ratings.reading import Line, before_and_now, lines_from
from risk.ratings.stored_evidence import stored_evidence
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain
from risk.worksheet.structure import Outline


@dataclass(frozen=True)
class Outcome:
    chain: Chain
    actions: list[Action]
    before: Line
    expected: Line | None
    achieved: Line | None


@dataclass(frozen=True)
class RiskAfterRound:
    round: int
    kind: str
    at: datetime | None
    rated: int
    total_rpn: float
    highest_rpn: float | None
    high: int
    medium: int
    low: int
    high_severity: int


def live_actions(study: Study) -> list[Action]:
    actions = Action.objects.filter(chain__study=study, chain__deletion=None)
    return list(actions.select_related("chain__failure_mode").order_by("pk"))


def by_chain(actions: Iterable[Action]) -> dict[int, list[Action]]:
    grouped = defaultdict(list)
    for action in actions:
        grouped[action.chain_id].append(action)
    return grouped


def awaiting_rating(study: Study) -> list[Action]:
    """Completed actions whose chain has had no rating after action since."""
    rated: dict[int, datetime] = {}
    for ratings in (AgreedRating.objects.all(), Judgement.objects.filter(REVEALED)):
        after_action = ratings.filter(round__study=study, round__kind=Round.Kind.AFTER_ACTION)
        # An imported round may have no time. All that is known is that it came before the import.
        opened = Max(Coalesce("round__opened_at", Value(study.created_at)))
        for chain, at in after_action.exclude(low="").values_list("chain").annotate(at=opened):
            rated[chain] = max(at, rated.get(chain, at))
    completed = Action.objects.filter(chain__study=study, chain__deletion=None, status="completed")
    return [
        action
        for action in completed.select_related("chain").order_by("pk")
        if action.chain_id not in rated or _completed_after(action, rated[action.chain_id])
    ]


def _completed_after(action: Action, moment: datetime) -> bool:
    """An imported action may have just a day, or not even that. Then its ratings came with it."""
    if action.completed_at:
        return action.completed_at > moment
    return action.completed_on is not None and action.completed_on > timezone.localdate(moment)


def planned_actions(study: Study) -> list[Action]:
    """An action counts until it is dropped, or a rating after action replaces what it promised."""
    return [x for x in live_actions(study) if x.is_pending] + awaiting_rating(study)


def best_expected(actions: Iterable[Action], criteria: Criteria) -> dict[str, Any]:
    """Of several actions on one chain, each criterion takes the least risky expectation."""
    listed = defaultdict(list)
    for action in actions:
        for key, value in action.expected.items():
            listed[key].append(value)

    def least_risky(key: str) -> Any:
        pick = min if criteria.by_key[key].riskier == "higher" else max
        return pick(listed[key], key=lambda x: sum(x) / 2 if isinstance(x, list) else x)

    return {key: least_risky(key) for key in listed}


def still_expected(
    planned: Iterable[Action], criteria: Criteria, before: Line, now: Line
) -> dict[str, Any]:
    """What planned actions add. They do not undo a better rating that another has achieved."""
    expected = best_expected(planned, criteria)
    hoped = now.with_ratings(expected).ratings

    def is_surpassed(key: str) -> bool:
        sign = 1 if criteria.by_key[key].riskier == "higher" else -1
        value = None if now.ratings[key] == before.ratings[key] else now.ratings[key].value
        return value is not None and sign * value < sign * (hoped[key].value or 0)

    return {key: value for key, value in expected.items() if not is_surpassed(key)}


def outcomes(study: Study) -> list[Outcome]:
    """For the chains that have an action, or a rating after action."""
    criteria, actions = Criteria(study), by_chain(live_actions(study))
    planned, listed = by_chain(planned_actions(study)), []
    for before, now in zip(*before_and_now(study, criteria, Outline(study).chains()), strict=True):
        own = actions.get(now.chain.pk, [])
        meant = best_expected(
            (x for x in own if x.status != Action.Status.NOT_IMPLEMENTED), criteria
        )
        achieved = now if now.ratings != before.ratings else None
        if own or achieved:
            expected = before.with_ratings(meant) if meant else None
            if achieved and (further := [x for x in planned.get(now.chain.pk, []) if x.expected]):
                # Further actions start from what was achieved, as the forecast does.
                expected = now.with_ratings(still_expected(further, criteria, before, now))
            listed.append(Outcome(now.chain, own, before, expected, achieved))
    return listed


def risk_over_time(study: Study) -> list[RiskAfterRound]:
    """Today's chains, with their values as they stood after each round that rated any."""
    criteria, chains = Criteria(study), Outline(study).chains()
    evidence = stored_evidence(study, criteria, chains)
    points = []
    for judged in study.rounds.filter(number__in={answer.round for answer in evidence.answers}):
        answers = [answer for answer in evidence.answers if answer.round <= judged.number]
        lines = lines_from(replace(evidence, answers=answers), chains)
        rpns = [line.rpn for line in lines if line.rpn is not None]
        classes = Counter(line.priority for line in lines)
        counts = (classes["H"], classes["M"], classes["L"], sum(x.high_severity for x in lines))
        when = (judged.number, judged.kind, judged.closed_at)
        points.append(RiskAfterRound(*when, len(rpns), sum(rpns), max(rpns, default=None), *counts))
    return points
