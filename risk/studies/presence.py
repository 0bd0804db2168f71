"""Who has a study's grid open. It is in the database, so that every web process knows."""

from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from risk.studies.models import Member

# A grid reports every ten seconds.
SILENCE_ALLOWED = timedelta(seconds=25)


def report_presence(member: Member, chain_id: int | None) -> None:
    Member.objects.filter(pk=member.pk).update(present_at=timezone.now(), present_on=chain_id)


def report_leaving(member: Member) -> None:
    Member.objects.filter(pk=member.pk).update(present_at=None, present_on=None)


def others_present(member: Member) -> QuerySet[Member]:
    recent = member.study.members.filter(present_at__gt=timezone.now() - SILENCE_ALLOWED)
    return recent.exclude(pk=member.pk).select_related("user").order_by("pk")
