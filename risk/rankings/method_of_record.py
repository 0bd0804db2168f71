"""The method by which a study's one list is made: a lead's choice, or else the one that suits."""

from typing import Any

from methods.advice import Advice
from methods.core import action_priority
from methods.core.inputs import MethodInput
from risk.judging.models import THE_TEAM, Ordering
from risk.rankings.inputs import stored_input
from risk.scales.criteria import Criteria
from risk.studies.editions import cached_by_edition
from risk.studies.models import Study

Json = dict[str, Any]


def method_in_force(study: Study, frozen: MethodInput | None = None) -> Json:
    """Its `method` and `params`. A caller that has the study's input saves reading it again."""
    if study.method_of_record:
        return dict(study.method_of_record)
    key = cached_by_edition(study, "suitable-method", lambda: _suitable(study, frozen))
    return {"method": key, "params": {}}


def _suitable(study: Study, frozen: MethodInput | None) -> str:
    is_classic = _fits_the_priority_table(study)
    orderings = Ordering.objects.visible_to(THE_TEAM).filter(round__study=study)
    if is_classic and not orderings.exists():
        return "action-priority"
    suggested = Advice(frozen or stored_input(study)).suggestion()[0]
    return "action-priority" if is_classic and suggested == "rpn" else suggested


def _fits_the_priority_table(study: Study) -> bool:
    criteria = Criteria(study).for_methods()
    looked_up = action_priority.criteria_looked_up(criteria)
    return bool(looked_up) and len(looked_up) == len(criteria)
