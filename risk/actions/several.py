"""One change to several actions."""

from typing import Any

from django.utils.translation import gettext as _
from pydantic import Field

from risk.actions.models import Action
from risk.actions.services import actions_of, apply_edit
from risk.actions.shapes import ActionStatus
from risk.common.errors import InvalidError, Problems
from risk.common.shapes import Day, Email, Id, Label, Shape, parse
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member

MOST_AT_ONCE = 1000


class ActionsEdit(Shape):
    """Only the fields that are sent change."""

    ids: list[Id] = Field(min_length=1, max_length=MOST_AT_ONCE)
    owner: Email | None = Field(None, description="A member's email, or null for nobody")
    owner_name: Label = Field("", description="In place of `owner`: someone outside the team")
    due: Day | None = None
    status: ActionStatus = "open"


def edit_actions(member: Member, data: Any) -> list[Action]:
    """All or none."""
    with changing(member, Right.READ) as change:
        given, problems = parse(ActionsEdit, data), Problems()
        if not (fields := given.given("ids")):
            raise InvalidError.of("", "required", _("Choose an owner, a date or a status."))
        stored = actions_of(change.study).in_bulk(given.ids)
        for position, pk in enumerate(given.ids):
            if pk not in stored:
                message = _("The study has no such action.")
                problems.add(("ids", position), "unknown_action", message)
        problems.raise_any()
        actions = [stored[pk] for pk in dict.fromkeys(given.ids)]
        for action in actions:
            apply_edit(change, member, action, fields)
        return actions
