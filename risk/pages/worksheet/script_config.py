"""What the grid's scripts are told, in the worksheet and in the control plan."""

from typing import Any

from django.urls import reverse

from risk.pages.worksheet.kept_view import view_of
from risk.scales.criteria import Criteria
from risk.studies.models import Member
from risk.worksheet.words import phrase

WORDS = (
    "process",
    "process_named",
    "work_element",
    "element_and_function",
    "no_work_elements",
)


def script_config(member: Member, criteria: Criteria, **more: Any) -> dict[str, Any]:
    return {
        "api": reverse("api:study", args=[member.study_id]),
        "pages": reverse("worksheet", args=[member.study_id]),
        "suggestions": reverse("api:suggestions"),
        "words": {key: phrase(member.study.kind, key) for key in WORDS},
        "isLead": member.is_lead,
        "canEdit": member.contributes,
        "changesRows": False,
        "criteria": criteria.described(),
        "measured": [{"key": c.key, "name": c.name} for c in criteria.all if not c.scale_key],
        "custom": {},
        "panel": view_of(member).panel,
    } | more
