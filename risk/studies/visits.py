"""When a member last looked at a study's front page. It is no change to the study."""

from datetime import datetime, timedelta

from django.utils import timezone

from risk.studies.models import Member

# Looks that follow each other more closely than this are one visit.
BREAK_BETWEEN_VISITS = timedelta(minutes=30)
# On SQLite a write waits for every other writer, so not each reload is noted.
NOTED_EVERY = timedelta(minutes=1)


def last_visit(member: Member) -> datetime | None:
    """The end of the visit before the present one."""
    if member.visited_at and timezone.now() - member.visited_at > BREAK_BETWEEN_VISITS:
        return member.visited_at
    return member.previous_visit_at


def note_visit(member: Member) -> None:
    now = timezone.now()
    if member.visited_at is None or now - member.visited_at > NOTED_EVERY:
        unchanged = Member.objects.filter(pk=member.pk, visited_at=member.visited_at)
        unchanged.update(visited_at=now, previous_visit_at=last_visit(member))
