from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from risk.common.shapes import parse
from risk.common.users import User
from risk.history.changes import changing, recording
from risk.scales.built_in import CLASSIC, built_in_scale
from risk.scales.services import store_scale
from risk.studies.access import Right
from risk.studies.models import Member, Role, Study
from risk.studies.shapes import NewStudy, StudyEdit, StudyHeader


def memberships(user: User) -> QuerySet[Member]:
    return Member.objects.filter(user=user).select_related("study", "user").order_by("-study_id")


def start_study(user: User, header: StudyHeader) -> Member:
    """An empty study with the user as its lead. The caller records the history."""
    study = Study.objects.create(**header.model_dump(include=set(StudyHeader.model_fields)))
    return study.members.create(user=user, role=Role.LEAD)


def create_study(user: User, data: Any) -> Member:
    given = parse(NewStudy, data)
    with transaction.atomic():
        lead = start_study(user, given)
        with recording(lead.study_id, user) as change:
            for position, (key, subject) in enumerate(CLASSIC.items()):
                definition = built_in_scale(f"{subject}-{given.scale_size}", given.kind)
                scale = store_scale(change.study, definition)
                change.study.criteria.create(
                    key=key, name=subject.title(), position=position, scale_key=scale.key
                )
            change.record("study.created", given.name, after=given.model_dump(mode="json"))
    return lead


def edit_study(member: Member, data: Any) -> Study:
    with changing(member, Right.LEAD) as change:
        values = parse(StudyEdit, data).given()
        change.update(change.study, values, "study.edited", change.study.name)
        return change.study
