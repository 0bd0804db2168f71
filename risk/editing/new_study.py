"""A new study, with its classic criteria and their scales."""

from typing import Any

from django.db import transaction

from risk.common.shapes import parse
from risk.common.users import User
from risk.scales.built_in import CLASSIC, built_in_scale
from risk.scales.services import store_scale
from risk.studies.changes import recording
from risk.studies.models import Member
from risk.studies.services import start_study
from risk.studies.shapes import NewStudy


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
