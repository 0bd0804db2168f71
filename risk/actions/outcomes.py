"""What actions should achieve and what they did: before, expected and achieved."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from django.db.models import Max, Value
from django.db.models.functions import Coalesce

from risk.actions.models import Action
from risk.actions.promises import expected_outcome, is_planned
from risk.judging.models import THE_TEAM, Judgement, Round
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


def last_rated_after_action(study: Study) -> dict[int, datetime]:
    """By chain: when the latest round opened that rated it after action."""
    rated: dict[int, datetime] = {}
    for ratings in (AgreedRating.objects.all(), Judgement.objects.visible_to(THE_TEAM)):
        after_action = ratings.filter(round__study=study, round__kind=Round.Kind.AFTER_ACTION)
        # An imported round may have no time. All that is known is that it came before the import.
        opened = Max(Coalesce("round__opened_at", Value(study.created_at)))
        rows = after_action.exclude(low="").values_list("chain", "effect__links__chain")
        for own, of_effect, at in rows.annotate(at=opened):
            if chain := own or of_effect:
                rated[chain] = max(at, rated.get(chain, at))
    return rated


def awaiting_rating(study: Study) -> list[Action]:
    """Completed actions whose chain has had no rating after action since."""
    rated = last_rated_after_action(study)
    completed = Action.objects.filter(chain__study=study, chain__deletion=None, status="completed")
    listed = completed.select_related("chain").order_by("pk")
    return [action for action in listed if is_planned(action, rated.get(action.chain_id))]


def planned_actions(study: Study) -> list[Action]:
    rated = last_rated_after_action(study)
    return [x for x in live_actions(study) if is_planned(x, rated.get(x.chain_id))]


def outcomes(study: Study) -> list[Outcome]:
    """For the chains that have an action, or a rating after action."""
    criteria, actions = Criteria(study), by_chain(live_actions(study))
    rated, listed = last_rated_after_action(study), []
    for before, now in zip(*before_and_now(study, criteria, Outline(study).chains()), strict=True):
        own = actions.get(now.chain.pk, [])
        achieved = now if now.ratings != before.ratings else None
        if own or achieved:
            expected = expected_outcome(own, before, now, rated.get(now.chain.pk))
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
