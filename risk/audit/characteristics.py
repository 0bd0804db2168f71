"""What an auditor would find about special classes, characteristics and the control plan."""

from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _

from risk.audit.finding import Finding
from risk.common.numbers import figure
from risk.common.stated import is_stated
from risk.controls.characteristics import live_characteristics
from risk.controls.plan import PlanLine, lines_for
from risk.ratings.reading import Line
from risk.studies.models import Study
from risk.worksheet.structure import CHAIN, SEVERITY, Outline

PLAN_CHECKS = {"severe_without_class", "not_in_control_plan", "characteristic_without_control"}


def plan_checks(study: Study) -> set[str]:
    """The codes of those that apply. A study that classes nothing is asked for no class."""
    has_characteristics = live_characteristics(study).exists()
    classes = CHAIN.live(study).values_list("special_characteristic", flat=True).distinct()
    uses_classes = has_characteristics or any(map(is_stated, classes))
    applies = {
        "severe_without_class": uses_classes and study.kind == Study.Kind.PROCESS,
        "not_in_control_plan": uses_classes and study.kind != Study.Kind.DESIGN,
        "characteristic_without_control": has_characteristics,
    }
    return {code for code, does in applies.items() if does}


def plan_findings(outline: Outline, lines: list[Line]) -> Iterator[Finding]:
    checks = plan_checks(outline.study)
    for line in lines_for(outline, [line.chain for line in lines]) if checks else []:
        if line.is_gap and line.characteristic:
            yield _uncontrolled(line)
        elif line.is_gap and "not_in_control_plan" in checks:
            message = _("Class %s has no control.")
            if line.control_method:
                message = _("The plan names no product or process characteristic for class %s.")
            yield Finding("not_in_control_plan", message % line.special_class[:60], line.chain)
    if "severe_without_class" in checks:
        yield from _severe_without_class(lines)


def _uncontrolled(line: PlanLine) -> Finding:
    message = _("No chain points to “%(name)s”, of %(step)s.")
    if line.chains:
        message = _("No chain of “%(name)s”, of %(step)s, has a control.")
    values = {"name": str(line.characteristic)[:200], "step": line.process[:100]}
    code = "characteristic_without_control"
    return Finding(code, message % values, line.chain, characteristic=line.characteristic)


def _severe_without_class(lines: list[Line]) -> Iterator[Finding]:
    """By the severity that stands. `high_severity` also flags one answer that the rest outvote."""
    for line in lines:
        if line.high_severity and not line.chain.stated_class:
            value = line.ratings[SEVERITY].value
            severity = next(each for each in line.criteria if each.key == SEVERITY)
            if value is not None and severity.in_top_fifth(np.array([value]))[0]:
                said = _("Its severity is %s.") % figure(value)
                yield Finding("severe_without_class", said, line.chain, criterion=SEVERITY)
