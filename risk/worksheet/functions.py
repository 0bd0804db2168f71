"""A process's functions. They and its two texts always say the same."""

from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from risk.common.errors import ConflictError, InvalidError, found, stale_edit
from risk.common.folding import name_key
from risk.common.shapes import parse
from risk.common.stated import is_stated
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member, Study
from risk.worksheet.models import Function, Process
from risk.worksheet.shapes import FunctionEdit, NewFunction, ProcessText
from risk.worksheet.structure import CHAIN, FAILURE_MODE, PROCESS, label_of
from risk.worksheet.text_lines import joined, match_functions


def live_functions(study: Study) -> QuerySet[Function]:
    return Function.objects.filter(process__study=study, process__deletion=None)


def function_of(study: Study, function_id: int) -> Function:
    stored = live_functions(study).select_related("process").filter(pk=function_id)
    return found(stored.first(), _("The study has no such function."))


def follow_texts(process: Process) -> None:
    """Call it whenever its `function` or `requirement` has been written."""
    stored = list(process.functions.all())
    texts = process.function, process.requirement
    kept = match_functions(stored, *texts, lambda: Function(process=process))
    for position, function in enumerate(kept):
        function.position = position
        function.save()
    if gone := [each.pk for each in stored if each not in kept]:
        Function.objects.filter(pk__in=gone).delete()


def add_function(member: Member, data: Any) -> Function:
    with changing(member, Right.CONTRIBUTE) as change:
        given = parse(NewFunction, data)
        process = PROCESS.referenced(change.study, given.process, "process")
        last = process.functions.last()
        function = Function(process=process, position=last.position + 1 if last else 0)
        function.text, function.requirement = given.text, given.requirement
        return _save(change, function)


def edit_function(member: Member, function_id: int, data: Any) -> Function:
    with changing(member, Right.CONTRIBUTE) as change:
        function, edit = function_of(change.study, function_id), parse(FunctionEdit, data)
        for name, text in edit.given("base").items():
            now = getattr(function, name)
            if now not in (edit.base.given().get(name, now), text):
                raise stale_edit(name, now)
            setattr(function, name, text)
        return _save(change, function)


def remove_function(member: Member, function_id: int) -> None:
    with changing(member, Right.CONTRIBUTE) as change:
        study, function = change.study, function_of(change.study, function_id)
        causes = CHAIN.live(study).filter(element_function=function).values("failure_mode")
        if mode := FAILURE_MODE.live(study).filter(Q(function=function) | Q(pk__in=causes)).first():
            message = _("Failure mode %s, or one of its causes, names it. Change that first.")
            raise ConflictError.of("", "function_in_use", message % label_of(mode))
        function.delete()
        _write_texts(change, function.process)


def _save(change: Change, function: Function) -> Function:
    if not is_stated(function.text) and (function.text or not function.requirement.strip()):
        raise InvalidError.of("text", "required", _("Say what the function is."))
    others = function.process.functions.exclude(pk=function.pk)
    if any(name_key(each.text) == name_key(function.text) for each in others):
        raise InvalidError.of("text", "duplicate", _("It has this function already."))
    function.save()
    _write_texts(change, function.process)
    return function


def _write_texts(change: Change, process: Process) -> None:
    functions = list(process.functions.all())
    texts = {
        "function": joined(each.text for each in functions),
        "requirement": joined(each.requirement for each in functions),
    }
    change.update(process, parse(ProcessText, texts).given(), "process.edited", label_of(process))
