"""What a row says besides its texts: a level, a function, a work element, or a lower mode."""

from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import ConflictError, InvalidError
from risk.studies.changes import Change
from risk.studies.models import Study
from risk.worksheet.models import Chain, FailureMode, Function, Process
from risk.worksheet.net import mode_links, require_no_loop
from risk.worksheet.steps import with_its_step
from risk.worksheet.structure import CHAIN, FAILURE_MODE, AnyRow, kind_of, label_of

# A process with no level may still be one.
WORK_ELEMENT_LEVELS = ("", "work-element")


def set_links(change: Change, row: AnyRow, given: dict[str, Any]) -> None:
    """`given` is from the shape of the row's `links`. The row has been saved."""
    if isinstance(row, Process):
        level_was = row.level
        _write(change, row, _process_facts(change, row, given))
        if row.level != level_was:
            drop_stray_characteristics(change)
    elif isinstance(row, FailureMode) and "function" in given:
        _write(change, row, {"function": _function_in(row.process, given["function"], "function")})
    elif isinstance(row, Chain):
        _write(change, row, _chain_links(change, row, given))
        if given.get("caused_by"):
            require_no_loop(mode_links(change.study), "caused_by")


def require_free_to_move(study: Study, process: Process) -> None:
    if chain := CHAIN.live(study).filter(work_element=process).first():
        message = _("The cause of chain %s lies in this element. Change that first.")
        raise ConflictError.of("", "work_element_in_use", message % chain.code)


def leave_step(change: Change, row: AnyRow) -> None:
    """The row has moved to another process. What it named in the old one does not go with it."""
    if isinstance(row, Process):
        chains = Chain.objects.filter(work_element=row)
    elif isinstance(row, FailureMode):
        _write(change, row, {"function": None})
        chains = row.chains.all()
    else:
        chains = Chain.objects.filter(pk=row.pk)
    for chain in chains.exclude(work_element=None):
        blank = {"work_element": None, "element_function": None}
        _write(change, row if isinstance(row, Chain) else chain, blank)


def drop_stray_characteristics(change: Change) -> None:
    """Chains that are now in another step than their characteristic let go of it.

    They keep its class, and so the audit asks for the plan to name it again.
    """
    pointing = change.study.chains.exclude(characteristic=None)
    places = list(pointing.values_list("pk", "failure_mode__process", "characteristic__process"))
    processes = change.study.processes.in_bulk() if places else {}
    for pk, process, step in sorted(places):
        if step not in with_its_step(processes[process], processes):
            _write(change, Chain.objects.get(pk=pk), {"characteristic": None})


def require_category_fits(level: str, category: str) -> None:
    if category and level not in WORK_ELEMENT_LEVELS:
        raise InvalidError.of("category", "invalid", _("Only a work element has a 4M type."))


def not_a_work_element() -> InvalidError:
    message = _("Choose an element that lies right inside the failure mode's own.")
    return InvalidError.of("work_element", "other_step", message)


def not_its_function(field: str) -> InvalidError:
    message = _("Choose a function of what the failure mode belongs to.")
    if field == "element_function":
        message = _("Choose a function of the element that the cause lies in.")
    return InvalidError.of(field, "unknown_function", message)


def _process_facts(change: Change, process: Process, given: dict[str, Any]) -> dict[str, Any]:
    level = given.get("level", process.level)
    if level not in WORK_ELEMENT_LEVELS and level != process.level:
        require_free_to_move(change.study, process)
        leave_step(change, process)
        given = {"category": ""} | given
    require_category_fits(level, given.get("category", ""))
    return given


def _chain_links(change: Change, chain: Chain, given: dict[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    if "work_element" in given:
        inside = chain.failure_mode.process.children.filter(deletion=None)
        element = inside.filter(pk=given["work_element"], level__in=WORK_ELEMENT_LEVELS).first()
        if given["work_element"] and element is None:
            raise not_a_work_element()
        if element != chain.work_element:
            values = {"work_element": element, "element_function": None}
    if "element_function" in given:
        element = values.get("work_element", chain.work_element)
        function = _function_in(element, given["element_function"], "element_function")
        values["element_function"] = function
    if "caused_by" in given:
        wanted = given["caused_by"]
        values["caused_by"] = wanted and FAILURE_MODE.referenced(change.study, wanted, "caused_by")
    return values


def _function_in(process: Process | None, function_id: int | None, field: str) -> Function | None:
    function = process.functions.filter(pk=function_id or 0).first() if process else None
    if function_id and function is None:
        raise not_its_function(field)
    return function


def _write(change: Change, row: AnyRow, values: dict[str, Any]) -> None:
    change.update(row, values, f"{kind_of(row).name}.edited", label_of(row))
