"""How much each expert's answers count."""

from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import found
from risk.common.shapes import parse
from risk.ratings.writing import writing
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Expert, Member
from risk.studies.shapes import ExpertEdit


def weigh_expert(lead: Member, expert_id: int, data: Any) -> Expert:
    with changing(lead, Right.LEAD) as change:
        expert = change.study.experts.filter(pk=expert_id).first()
        expert = found(expert, _("The study has no such expert."))
        values = parse(ExpertEdit, data).given()
        if change.update(expert, values, "expert.weighted", expert.name):
            with writing(change) as writer:
                writer.touch()
        return expert
