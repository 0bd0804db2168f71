"""A table that is saved in one go: all of its changes, or none."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from pydantic import Field

from risk.common.errors import Problems, Seen
from risk.common.shapes import Id, Shape, parse
from risk.editing.criteria import edit_criterion
from risk.editing.weights import weigh_expert
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member
from risk.studies.shapes import ExpertEdit, MemberEdit
from risk.studies.team import edit_member


class MemberRow(MemberEdit):
    id: Id


class ExpertRow(ExpertEdit):
    id: Id


class TeamEdit(Shape):
    members: list[MemberRow] = Field(default_factory=list, max_length=1000)
    experts: list[ExpertRow] = Field(default_factory=list, max_length=1000)


def edit_team(lead: Member, data: Any) -> None:
    with changing(lead, Right.LEAD) as change:
        given, problems, seen = parse(TeamEdit, data), Problems(), Seen()
        for name in TeamEdit.model_fields:
            stored = set(getattr(change.study, name).values_list("pk", flat=True))
            for position, row in enumerate(getattr(given, name)):
                with problems.at(name, position):
                    seen.once((name, row.id), "id")
                if row.id not in stored:
                    problems.add((name, position, "id"), "unknown_id", _("It is not in the team."))
        problems.raise_any()
        for expert in given.experts:
            weigh_expert(lead, expert.id, expert.given("id"))
        # Their own row comes last: they may be handing the lead to someone else.
        for member in sorted(given.members, key=lambda row: row.id == lead.pk):
            edit_member(lead, member.id, member.given("id"))


def edit_criteria(lead: Member, edits: Mapping[str, Any]) -> None:
    """By the criteria's keys."""
    with changing(lead, Right.LEAD):
        problems = Problems()
        for key, edit in edits.items():
            with problems.at(key):
                edit_criterion(lead, key, edit)
        problems.raise_any()
