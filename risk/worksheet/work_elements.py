"""The work elements in which a step's causes may lie, as pages name and offer them."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from django.db.models import Q

from risk.worksheet.links import WORK_ELEMENT_LEVELS
from risk.worksheet.models import Chain, Function, Process
from risk.worksheet.structure import Outline
from risk.worksheet.words import categories, phrase

WORK_ELEMENT = "work-element"


class WorkElements:
    """Of one page's worth of steps, with the functions of both. It takes one query."""

    def __init__(self, outline: Outline, step_ids: Collection[int]) -> None:
        self._outline, self._kind = outline, outline.study.kind
        self._inside: dict[int, list[Process]] = {pk: [] for pk in step_ids}
        for process in outline.by_id.values():
            if process.parent_id in self._inside and process.level in WORK_ELEMENT_LEVELS:
                self._inside[process.parent_id].append(process)
        self.functions: dict[int, list[Function]] = defaultdict(list)
        near = Q(process__in=step_ids) | Q(process__parent__in=step_ids)
        for function in Function.objects.filter(near):
            self.functions[function.process_id].append(function)

    def has_any(self, step_id: int) -> bool:
        """Any that says it is one. A process with no level only may be."""
        return any(each.level == WORK_ELEMENT for each in self._inside.get(step_id, ()))

    def label(self, element: Process) -> str:
        category = categories(self._kind).get(element.category)
        name = element.name or phrase(self._kind, "unnamed_process")
        return f"{category} · {name}" if category else name

    def named_by(self, chain: Chain) -> dict[str, Any]:
        """Its `label`, the `function` that fails, and the `value` of that choice."""
        element = self._outline.by_id.get(chain.work_element_id or 0)
        if element is None:
            return {"label": "", "function": None, "value": ""}
        own = (x for x in self.functions[element.pk] if x.pk == chain.element_function_id)
        function = next(own, None)
        return {
            "label": self.label(element),
            "function": function,
            "value": _value(element, function),
        }

    def choices(self) -> dict[int, list[tuple[str, str]]]:
        """By step, the label and the value of each element, alone and with each function."""
        return {
            step: [
                (f"{self.label(x)}: {y}" if y else self.label(x), _value(x, y))
                for x in elements
                for y in (None, *self.functions[x.pk])
            ]
            for step, elements in self._inside.items()
            if elements
        }


def _value(element: Process, function: Function | None) -> str:
    """static/js/structure/work_elements.js reads it."""
    return f"{element.pk}:{function.pk if function else ''}"
