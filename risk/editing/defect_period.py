"""Summing the defect log, which gives the study six criteria."""

from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import ConflictError
from risk.common.shapes import parse
from risk.defects.models import DefectPeriod, period_of
from risk.defects.services import period_as_json, sum_again
from risk.defects.shapes import NewPeriod
from risk.defects.summing import COSTS, CRITERIA, is_summable, key_taken, unit_of
from risk.editing.criteria import NewCriterion, create_criterion
from risk.ratings.models import Measurement
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member, Study


def set_period(member: Member, data: Any) -> DefectPeriod:
    with changing(member, Right.LEAD) as change:
        study, given = change.study, parse(NewPeriod, data)
        _require_consent(study, given)
        existing = {criterion.key: criterion for criterion in study.criteria.all()}
        for key, name in CRITERIA.items():
            unit = unit_of(key, given.currency)
            if key not in existing:
                create_criterion(change, NewCriterion(key=key, name=name, unit=unit))
            elif existing[key].scale_key or not is_summable(key, existing[key]):
                raise ConflictError.of("", "key_taken", key_taken(key))
            elif key == "rate" or (key in COSTS and given.currency):
                change.update(existing[key], {"unit": unit}, "criterion.edited", existing[key].name)
        before = period_as_json(period_of(study))
        period, _made = DefectPeriod.objects.update_or_create(
            study=study, defaults=given.model_dump(include={"start", "end"})
        )
        change.record("defect_period.set", "", before, period_as_json(period))
        sum_again(change, set(study.chains.values_list("pk", flat=True)))
        return period


def _require_consent(study: Study, given: NewPeriod) -> None:
    held = Measurement.objects.filter(criterion__study=study, criterion__key__in=CRITERIA)
    if not given.replace and period_of(study) is None and held.exists():
        message = _(
            "The six criteria already hold %d measurements, which the log's sums would replace "
            "for good. Confirm that you want to replace them."
        )
        raise ConflictError.of("replace", "has_measurements", message % held.count())
