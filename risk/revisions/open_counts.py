"""How much is still open in a study, for one member."""

from collections import Counter
from dataclasses import dataclass

from risk.audit.summary import finding_counts
from risk.judging.progress import progress_of
from risk.revisions.models import Approval
from risk.studies.models import Member


@dataclass(frozen=True)
class OpenCounts:
    answers_left: int
    disputes: int
    to_review: int
    late_actions: int
    findings: int
    approvals: int


def open_counts(member: Member) -> OpenCounts:
    found = Counter({each.code: each.count for each in finding_counts(member.study)})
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


def _answers_left(member: Member) -> int:
    judged = member.study.rounds.filter(is_open=True).first()
    if judged is None or not member.contributes:
        return 0
    return sum(x.left for x in progress_of(judged) if x.expert.user_id == member.user_id)
