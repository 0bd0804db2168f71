"""A lead chooses the method of record."""

from typing import Any

from methods.core.inputs import MethodInput
from methods.core.types import MethodRefusalError
from methods.models import Run
from methods.planning import plan
from risk.common.errors import InvalidError
from risk.common.shapes import parse
from risk.rankings.services import changing_with_input
from risk.rankings.shapes import MethodOfRecord, StudyAndMethodEdit
from risk.studies.access import Right, require
from risk.studies.changes import Change
from risk.studies.models import Member, Study
from risk.studies.services import edit_study

FIELD = "method_of_record"


def edit_study_and_method(member: Member, data: Any) -> Study:
    """All of it is saved, or none."""
    require(member, Right.LEAD)
    given = parse(StudyAndMethodEdit, data)
    if FIELD not in given.model_fields_set:
        return edit_study(member, data)
    with changing_with_input(member, None) as (change, frozen):
        _choose(change, frozen, given.method_of_record)
        return edit_study(member, given.given(FIELD))


def _choose(change: Change, frozen: MethodInput, given: MethodOfRecord | None) -> None:
    study = change.study
    try:
        chosen = given.checked() if given else None
        if chosen and chosen != study.method_of_record:
            plan(frozen, chosen["method"], chosen["params"])
    except MethodRefusalError as refusal:
        raise InvalidError.of(f"{FIELD}.{refusal.field}", refusal.code, str(refusal)) from None
    change.update(study, {FIELD: chosen}, "study.edited", study.name)
    # So that choosing again gives a run that failed by mischance another try.
    study.rankings.filter(automatic=True, run__status=Run.Status.FAILED).update(study_state=0)
