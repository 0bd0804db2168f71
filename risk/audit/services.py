from typing import Any

from dateutil.relativedelta import relativedelta
from django.utils import timezone
from django.utils.translation import gettext as _

from risk.common.errors import ConflictError
from risk.common.shapes import Shape, Statement, Text, parse
from risk.editing.cells import edit_cells
from risk.ratings.reading import lines_of
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member, Study
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN


class Review(Shape):
    note: Text = ""


class Reason(Shape):
    reason: Statement


def record_review(member: Member, data: Any) -> Study:
    with changing(member, Right.LEAD) as change:
        restart_review_period(change, parse(Review, data).note)
        return change.study


def restart_review_period(change: Change, note: str) -> None:
    study = change.study
    due = (
        timezone.localdate() + relativedelta(months=study.review_months)
        if study.review_months
        else None
    )
    before, after = ({"review_due": day and day.isoformat()} for day in (study.review_due, due))
    change.record("study.reviewed", study.name, before, after | {"note": note})
    study.review_due = due
    study.save(update_fields=["review_due"])


def explain_severity(member: Member, chain_id: int, data: Any) -> list[Chain]:
    """The severity that stands, typed again with its reason."""
    with changing(member, Right.LEAD) as change:
        chain, criteria = CHAIN.get(change.study, chain_id), Criteria(change.study)
        reason, scale = parse(Reason, data).reason, criteria.rated_on_scale("S", "")[1].definition
        state = lines_of(change.study, criteria, [chain])[0].ratings["S"]
        if state.value is None:
            raise ConflictError.of("", "not_rated", _("This chain has no severity yet."))
        value = scale.value_at(state.value) if state.typed is None else state.typed
        return edit_cells(
            member,
            {
                "ratings": [
                    {"chain": chain.code, "criterion": "S", "value": value, "reason": reason}
                ]
            },
        )
