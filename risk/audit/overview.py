"""Across the studies that a person leads: what is still open."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.core.cache import cache
from django.db.models import QuerySet
from django.utils import timezone

from risk.actions.outcomes import awaiting_rating
from risk.actions.services import actions_of
from risk.audit.findings import is_high
from risk.common.stated import is_stated
from risk.common.users import User
from risk.judging.progress import progress_of
from risk.ratings.reading import Line, lines_of
from risk.scales.criteria import Criteria
from risk.studies.models import Member, Role, Study
from risk.studies.services import memberships
from risk.worksheet.structure import Outline

REVIEW_NOTICE = timedelta(days=30)
RISKS_NAMED = 5


@dataclass(frozen=True)
class OpenRisk:
    id: int
    code: str
    name: str
    rpn: float | None


@dataclass(frozen=True)
class StudyStatus:
    id: int
    name: str
    high_risks: int
    worst: list[OpenRisk]
    undecided: int
    overdue_actions: int
    awaiting_rating: int
    open_round: int | None
    experts_waited_for: int
    review_due: date | None
    review_is_near: bool
    review_is_overdue: bool


def led_studies(user: User) -> QuerySet[Member]:
    return memberships(user).filter(role=Role.LEAD, study__archived=False)


def status_of(study: Study) -> StudyStatus:
    key = f"open-risks:{study.pk}:{study.edition}"
    count, worst, undecided = cache.get_or_set(key, lambda: _open_risks(study), 3600) or (0, [], 0)
    judged, today = study.rounds.filter(is_open=True).first(), timezone.localdate()
    due = study.review_due
    return StudyStatus(
        id=study.pk,
        name=study.name,
        high_risks=count,
        worst=worst,
        undecided=undecided,
        overdue_actions=actions_of(study, "overdue").count(),
        awaiting_rating=len({action.chain_id for action in awaiting_rating(study)}),
        open_round=judged.number if judged else None,
        experts_waited_for=sum(not each.finished for each in progress_of(judged)) if judged else 0,
        review_due=due,
        review_is_near=due is not None and due <= today + REVIEW_NOTICE,
        review_is_overdue=due is not None and due < today,
    )


def _open_risks(study: Study) -> tuple[int, list[OpenRisk], int]:
    """A high risk is open until its ratings come down or it is justified, whatever is planned."""
    lines = lines_of(study, Criteria(study), Outline(study).chains())
    high = [line for line in lines if is_high(line) and not is_stated(line.chain.justification)]
    high.sort(key=lambda line: -(line.rpn or 0))
    worst = [
        OpenRisk(x.chain.pk, x.chain.code, x.chain.failure_mode.name, x.rpn)
        for x in high[:RISKS_NAMED]
    ]
    return len(high), worst, sum(map(_is_undecided, lines))


def _is_undecided(line: Line) -> bool:
    """A blank is not a low risk."""
    lacks_rating = "S" not in line.ratings or any(x.value is None for x in line.ratings.values())
    return lacks_rating and not line.priority and not is_high(line)
