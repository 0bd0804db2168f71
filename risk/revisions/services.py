from typing import Any

from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from risk.audit.services import restart_review_period
from risk.common.errors import ConflictError, ForbiddenError, InvalidError, Problems, found
from risk.common.shapes import parse
from risk.common.users import User
from risk.document.exporting import export_state
from risk.rankings.models import Ranking
from risk.rankings.record import list_of_record, stored_list
from risk.rankings.services import current_rankings, result_of
from risk.revisions.circumstances import circumstances_of
from risk.revisions.models import Approval, Revision
from risk.revisions.shapes import Decision, NewRevision
from risk.studies.access import Right, require
from risk.studies.changes import changing
from risk.studies.models import Member, Study


def revisions_of(study: Study) -> QuerySet[Revision]:
    return study.revisions.defer("document").prefetch_related("approvals").order_by("-number")


def revision_of(study: Study, number: int) -> Revision:
    return found(revisions_of(study).filter(number=number).first(), _("There is no such revision."))


def freeze_revision(member: Member, data: Any) -> Revision:
    require(member, Right.LEAD)
    given = parse(NewRevision, data)
    if member.study.method_of_record and "ranking" not in given.model_fields_set:
        list_of_record(member.study, finished=True)
    with changing(member, Right.LEAD) as change:
        study = change.study
        approvers, ranking = _approvers(study, given.approvers), _ranking_of_record(study, given)
        circumstances = circumstances_of(study)
        can_warn = ranking is not None or bool(circumstances.warnings)
        revision = study.revisions.create(
            number=(study.revisions.aggregate(last=Max("number"))["last"] or 0) + 1,
            note=given.note,
            document=export_state(study, ranking),
            circumstances=circumstances.model_dump(),
            ranking=ranking,
            warnings_acknowledged=given.acknowledge_warnings and can_warn,
            frozen_by=member.user.name,
        )
        Approval.objects.bulk_create(
            Approval(revision=revision, user=x, name=x.name) for x in approvers
        )
        after: dict[str, Any] = {
            "note": given.note,
            "method": ranking and ranking.run.method,
            "approvers": [user.name for user in approvers],
        }
        after |= {"warnings": revision.warnings} if revision.warnings else {}
        # With nothing to acknowledge, a "no" would read as a lapse.
        if revision.warnings or (
            ranking and revision.document["rankings"][0]["result"]["warnings"]
        ):
            after["warnings_acknowledged"] = revision.warnings_acknowledged
        change.record("revision.frozen", str(revision.number), after=after)
        return revision


def _approvers(study: Study, emails: list[str]) -> list[User]:
    team = {
        x.user.email: x.user
        for x in study.members.filter(user__is_active=True).select_related("user")
    }
    problems = Problems()
    for position, email in enumerate(emails):
        if email not in team:
            problems.add(("approvers", position), "unknown_member", _("No member has this email."))
    problems.raise_any()
    return [team[email] for email in dict.fromkeys(emails)]


def _ranking_of_record(study: Study, given: NewRevision) -> Ranking | None:
    if given.ranking is None:
        return None if "ranking" in given.model_fields_set else _default_ranking(study)
    if not study.rankings.filter(pk=given.ranking).exists():
        raise InvalidError.of("ranking", "unknown_ranking", _("There is no such ranking."))
    ranking = stored_list(study).current
    if ranking is None or ranking.pk != given.ranking:
        ranking = current_rankings(study).filter(pk=given.ranking).first()
    if ranking is None:
        message = _("This is not a finished ranking of the study as it stands now. Rank again.")
        raise ConflictError.of("ranking", "outdated", message)
    if not given.acknowledge_warnings and result_of(ranking)["warnings"]:
        message = _("This ranking has warnings. Read them, and acknowledge them.")
        raise InvalidError.of("acknowledge_warnings", "required", message)
    return ranking


def _default_ranking(study: Study) -> Ranking | None:
    """The latest that was asked for, until a lead chooses a method of record."""
    if not study.method_of_record:
        return current_rankings(study).first()
    record = stored_list(study)
    if record.error:
        message = _("The method of record cannot rank this study. %s") % record.error
        raise ConflictError.of("ranking", "no_list", message)
    if record.current is None:
        message = _("The list of record is being brought up to date. Try again in a moment.")
        raise ConflictError.of("ranking", "outdated", message)
    return record.current


def decide(member: Member, number: int, data: Any) -> Revision:
    with changing(member, Right.READ) as change:
        approval = revision_of(change.study, number).approvals.filter(user=member.user).first()
        if approval is None:
            raise ForbiddenError.of("", "forbidden", _("You are not an approver of this revision."))
        given = parse(Decision, data)
        if approval.decision != Approval.Decision.PENDING:
            raise ConflictError.of(
                "decision", "decided", _("You have decided already. That stays on record.")
            )
        if given.decision == Approval.Decision.REJECTED and not given.comment.strip():
            raise InvalidError.of("comment", "required", _("Say why you reject it."))
        approval.decision, approval.comment, approval.decided_at = (
            given.decision,
            given.comment,
            timezone.now(),
        )
        approval.save()
        change.record(f"revision.{given.decision}", str(number), after={"comment": given.comment})
        revision = revision_of(change.study, number)
        if revision.status == Approval.Decision.APPROVED:
            restart_review_period(change, _("Revision %d was approved.") % number)
        return revision
