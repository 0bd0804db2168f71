"""A deleted study is gone for everyone, but for 30 days a lead can bring it back."""

from datetime import datetime, timedelta

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from risk.common.errors import ConflictError, found
from risk.common.users import User
from risk.studies.access import Right, member_of, no_such_study, require
from risk.studies.changes import changing, recording
from risk.studies.models import Member, Role, Study

RESTORABLE_FOR = timedelta(days=30)


def delete_study(member: Member) -> None:
    with changing(member, Right.LEAD) as change:
        change.study.deleted_at = timezone.now()
        change.study.save(update_fields=["deleted_at"])
        change.record("study.deleted", change.study.name)


def restorable(user: User) -> QuerySet[Member]:
    """Their memberships of the deleted studies that they can bring back, the latest first."""
    led = Member.objects.filter(user=user, role=Role.LEAD, study__deleted_at__gt=_cutoff())
    return led.select_related("study").order_by("-study__deleted_at", "-pk")


def restorable_until(study: Study) -> datetime:
    assert study.deleted_at is not None
    return study.deleted_at + RESTORABLE_FOR


def restore_study(user: User, study_id: int) -> Member:
    lead = restorable(user).filter(study=study_id)
    if study_id >= 2**63 or not lead.exists():
        require(member_of(user, study_id), Right.LEAD)
        raise ConflictError.of("", "not_deleted", _("This study is not deleted."))
    with recording(study_id, user, even_deleted=True) as change:
        # Another lead may have been quicker, or its time may have run out meanwhile.
        if change.study.deleted_at:
            found(lead.first(), no_such_study())
            change.study.deleted_at = None
            change.study.save(update_fields=["deleted_at"])
            change.record("study.restored", change.study.name)
    return member_of(user, study_id)


def past_restoring() -> QuerySet[Study]:
    return Study.objects.filter(deleted_at__lte=_cutoff())


def _cutoff() -> datetime:
    return timezone.now() - RESTORABLE_FOR
