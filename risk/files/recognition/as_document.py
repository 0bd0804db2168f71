"""What a sheet says, as a study document. From there it takes the path of any other import."""

from datetime import datetime
from typing import Any

from django.utils import timezone

from risk.document.shapes import FORMAT, VERSION
from risk.files.recognition.contents.records import (
    ActionRecord,
    Contents,
    ModeRecord,
    ProcessRecord,
)
from risk.judging.models import WORKSHEET_ROUND

Json = dict[str, Any]


def as_document(contents: Contents) -> Json:
    now = timezone.now()
    scales = {
        each.scale.current.key: each.scale.current for each in contents.criteria if each.scale
    }
    return {
        "format": FORMAT,
        "version": VERSION,
        **contents.header,
        "scales": [scale.model_dump(exclude_none=True) for scale in scales.values()],
        "criteria": [
            {"key": each.key, "name": each.name, "unit": each.unit, "riskier": each.riskier}
            | {"scale": each.scale.current.key if each.scale else None}
            for each in contents.criteria
        ],
        "processes": _processes(contents),
        "rounds": _rounds(contents, now),
        "actions": [
            {"chain": chain.code, "created_at": now} | action_fields(action)
            for chain in contents.chains
            for action in chain.actions
        ],
    }


def action_fields(action: ActionRecord) -> Json:
    names = ("description", "kind", "owner", "due", "evidence", "completed_on", "expected")
    return {name: getattr(action, name) for name in names} | {"status": str(action.implied_status)}


def _processes(contents: Contents) -> list[Json]:
    top: list[Json] = []
    processes: dict[ProcessRecord, Json] = {}
    for each in contents.processes:
        processes[each] = {"name": each.name, "function": each.function}
        processes[each] |= {"requirement": each.requirement, "failure_modes": [], "processes": []}
        (processes[each.parent]["processes"] if each.parent else top).append(processes[each])
    modes: dict[ModeRecord, Json] = {}
    for chain in contents.chains:
        mode = chain.mode
        if mode not in modes:
            modes[mode] = {"code": mode.code.strip() or None, "name": mode.name, "chains": []}
            processes[mode.process]["failure_modes"].append(modes[mode])
        modes[mode]["chains"].append({"code": chain.code, **chain.texts})
    return top


def _rounds(contents: Contents, now: datetime) -> list[Json]:
    rated = {each.key for each in contents.criteria if each.scale}

    def cells(which: str) -> list[Json]:
        return [
            {"chain": chain.code, "criterion": key, "value": value}
            for chain in contents.chains
            for key, value in getattr(chain, which).items()
        ]

    first, rounds = cells("values"), []
    if first:
        agreed = [cell for cell in first if cell["criterion"] in rated]
        measured = [cell for cell in first if cell["criterion"] not in rated]
        rounds.append({"number": WORKSHEET_ROUND, "agreed": agreed, "measurements": measured})
    if achieved := cells("achieved"):
        codes = [chain.code for chain in contents.chains if chain.achieved]
        rounds.append({"number": 1, "kind": "after-action", "chains": codes, "agreed": achieved})
        rounds[-1] |= {"opened_at": now, "closed_at": now}
    return rounds
