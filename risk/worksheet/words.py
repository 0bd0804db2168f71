"""What things are called. A design FMEA has words of its own for the same keys."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from risk.studies.models import Study

# In a process FMEA, and in a design's. Whole phrases, since other languages inflect.
PHRASES: dict[str, tuple[Any, Any]] = {
    "process": (_("Process"), _("Element")),
    "processes": (_("processes"), _("elements")),
    "process_named": (_("Process %(name)s"), _("Element %(name)s")),
    "unnamed_process": (_("Unnamed process"), _("Unnamed element")),
    "process_name": (_("Name of the process"), _("Name of the element")),
    "all_processes": (_("All processes"), _("All elements")),
    "add_process": (_("+ Process"), _("+ Element")),
    "add_first_process": (_("Add the first process"), _("Add the first element")),
    "add_inside": (_("Add a process inside this one"), _("Add an element inside this one")),
    "no_processes": (_("There are no processes yet."), _("There are no elements yet.")),
    "too_deep": (
        _("Processes nest at most %(depth)d deep."),
        _("Elements nest at most %(depth)d deep."),
    ),
    "how_to_start": (
        _("Add a process, then the ways in which it can fail."),
        _("Add an element, then the ways in which it can fail."),
    ),
    "how_to_paste": (
        _(
            "A blank process or failure mode means the one above. Rows that name the same "
            "process, or the same failure mode in it, are grouped together."
        ),
        _(
            "A blank element or failure mode means the one above. Rows that name the same "
            "element, or the same failure mode in it, are grouped together."
        ),
    ),
    "how_to_structure": (
        _("A process item has steps, and a step has the work elements in which causes lie."),
        _("A system has focus elements, and each of those has the parts in which causes lie."),
    ),
    "work_element": (_("Work element"), _("Part")),
    "set_work_element": (_("Work element of the cause…"), _("Part of the cause…")),
    "element_and_function": (
        _("The work element in which it lies, and the function that fails there"),
        _("The part in which it lies, and the function that fails there"),
    ),
    "add_work_element": (_("+ Work element"), _("+ Part")),
    "no_work_elements": (
        _("This step has no work elements. Add them under Structure."),
        _("This element has no parts. Add them under Structure."),
    ),
}


def is_design(kind: str) -> bool:
    return kind in (Study.Kind.DESIGN, Study.Kind.SYSTEM)


def phrase(kind: str, key: str) -> str:
    """In a template: {% word "key" %}."""
    return str(PHRASES[key][is_design(kind)])


def process_levels(kind: str) -> dict[str, Any]:
    if is_design(kind):
        return {"item": _("System"), "step": _("Focus element"), "work-element": _("Part")}
    return {"item": _("Item"), "step": _("Step"), "work-element": _("Work element")}


def categories(kind: str) -> dict[str, Any]:
    """The 4M types of a work element, with the two that some teams add. A part has none."""
    names = {
        "man": _("Man"),
        "machine": _("Machine"),
        "material": _("Material"),
        "environment": _("Environment"),
        "method": _("Method"),
        "measurement": _("Measurement"),
    }
    return {} if is_design(kind) else names


def effect_levels(kind: str) -> dict[str, Any]:
    near = (
        (_("Next higher level"), _("Vehicle"))
        if is_design(kind)
        else (_("Your plant"), _("Ship-to plant"))
    )
    return {"plant": near[0], "ship-to": near[1], "end-user": _("End user")}
