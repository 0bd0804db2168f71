from typing import Any

from django.db.models import QuerySet

from risk.common.shapes import parse
from risk.common.users import User
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member, Role, Study
from risk.studies.shapes import StudyEdit, StudyHeader


def memberships(user: User) -> QuerySet[Member]:
    own = Member.objects.filter(user=user, study__deleted_at=None)
    return own.select_related("study", "user").order_by("-study_id")


def start_study(user: User, header: StudyHeader) -> Member:
    """An empty study with the user as its lead. The caller records the history."""
    study = Study.objects.create(**header.model_dump(include=set(StudyHeader.model_fields)))
    return study.members.create(user=user, role=Role.LEAD)


def edit_study(member: Member, data: Any) -> Study:
    with changing(member, Right.LEAD) as change:
        values = parse(StudyEdit, data).given()
        change.update(change.study, values, "study.edited", change.study.name)
        return change.study
