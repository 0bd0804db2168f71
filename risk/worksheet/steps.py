"""The step that a process belongs to. A work element is no step: it lies in one."""

from collections.abc import Mapping

from risk.worksheet.models import Process

WORK_ELEMENT = "work-element"


def step_of(process: Process, by_id: Mapping[int, Process] | None = None) -> Process:
    """`by_id` saves the queries for its parents."""
    while process.level == WORK_ELEMENT and process.parent_id:
        parent = by_id[process.parent_id] if by_id else process.parent
        assert parent is not None
        process = parent
    return process


def with_its_step(process: Process, by_id: Mapping[int, Process] | None = None) -> set[int]:
    """The ids of the processes whose characteristics the chains of this one may point to."""
    return {process.pk, step_of(process, by_id).pk}
