"""How much is still open in a study, for one member."""

from collections import Counter
from dataclasses import dataclass

from django.core.cache import cache
from django.utils import timezone

from risk.audit.findings import findings_of
from risk.judging.progress import progress_of
from risk.revisions.models import Approval
from risk.studies.models import Member, Study


@dataclass(frozen=True)
class OpenCounts:
    answers_left: int
    disputes: int
    to_review: int
    late_actions: int
    findings: int
    approvals: int


def open_counts(member: Member) -> OpenCounts:
    found = _findings_by_code(member.study)
    waiting = Approval.objects.filter(
        revision__study=member.study, user=member.user_id, decision=Approval.Decision.PENDING
    )
    return OpenCounts(
        answers_left=_answers_left(member),
        disputes=found["unsettled_dispute"],
        to_review=found["rated_before_edit"],
        late_actions=found["overdue_action"],
        findings=found.total(),
        approvals=waiting.count(),
    )


def _findings_by_code(study: Study) -> Counter[str]:
    """The audit reads the whole study. Besides a change, only midnight makes something late."""
    key = f"findings:{study.pk}:{study.edition}:{timezone.localdate()}"
    counts = cache.get_or_set(key, lambda: Counter(x.code for x in findings_of(study)), 3600)
    return counts or Counter()


def _answers_left(member: Member) -> int:
    judged = member.study.rounds.filter(is_open=True).first()
    if judged is None or not member.contributes:
        return 0
    return sum(x.left for x in progress_of(judged) if x.expert.user_id == member.user_id)
