"""What a sheet says, as a study document. From there it takes the path of any other import."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from graphlib import CycleError, TopologicalSorter
from typing import Any

from django.utils import timezone

from risk.common.folding import name_key
from risk.document.shapes import FORMAT, VERSION
from risk.files.recognition.contents.records import (
    ActionRecord,
    ChainRecord,
    Contents,
    EffectRecord,
    ModeRecord,
    ProcessRecord,
)
from risk.judging.models import WORKSHEET_ROUND
from risk.worksheet.codes import Codes
from risk.worksheet.text_lines import EFFECT_PREFIX

Json = dict[str, Any]


def as_document(contents: Contents) -> Json:
    now, free = timezone.now(), Codes((x.code for x in contents.effects if x.code), EFFECT_PREFIX)
    codes = {each: each.code or free.next_free() for each in contents.effects}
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
        **_given(columns=[each.model_dump() for each in contents.columns.values()]),
        "processes": _processes(contents, codes),
        **({"effects": _effects(contents, codes)} if codes else {}),
        "rounds": _rounds(contents, codes, now),
        "actions": [
            {"chain": chain.code, "created_at": now} | action_fields(action)
            for chain in contents.chains
            for action in chain.actions
        ],
    }


def action_fields(action: ActionRecord) -> Json:
    names = ("description", "kind", "owner", "due", "evidence", "completed_on", "expected")
    return {name: getattr(action, name) for name in names} | {"status": str(action.implied_status)}


def _processes(contents: Contents, effect_codes: dict[EffectRecord, str]) -> list[Json]:
    top: list[Json] = []
    processes: dict[ProcessRecord, Json] = {}
    ids = {each: number for number, each in enumerate(contents.processes, start=1)}
    functions: dict[tuple[ProcessRecord | None, str], int] = {}
    for each in contents.processes:
        processes[each] = {"name": each.name, "function": each.function}
        processes[each] |= {"requirement": each.requirement, "failure_modes": [], "processes": []}
        listed = [
            {"id": functions.setdefault((each, name_key(x.text)), len(functions) + 1)} | x._asdict()
            for x in each.functions
        ]
        processes[each] |= _given(level=each.level, category=each.category, functions=listed)
        (processes[each.parent]["processes"] if each.parent else top).append(processes[each])

    def function_id(process: ProcessRecord | None, text: str) -> int | None:
        return functions.get((process, name_key(text))) if text else None

    modes: dict[ModeRecord, Json] = {}
    mode_codes = _mode_codes(contents)
    for chain in contents.chains:
        mode, element = chain.mode, chain.work_element
        if mode not in modes:
            modes[mode] = {"code": mode.code.strip() or None, "name": mode.name, "chains": []}
            modes[mode] |= _given(function=function_id(mode.process, mode.function))
            processes[mode.process]["failure_modes"].append(modes[mode])
        if element:
            processes[element]["id"] = ids[element]
        links = _given(
            effects=[effect_codes[each] for each in chain.effects],
            work_element=element and ids[element],
            element_function=function_id(element, chain.element_function),
            caused_by=chain.caused_by in mode_codes and chain.caused_by,
            custom=chain.custom,
        )
        modes[mode]["chains"].append({"code": chain.code, **chain.texts, **links})
    return top


def _given(**fields: Any) -> Json:
    return {name: value for name, value in fields.items() if value}


def _mode_codes(contents: Contents) -> set[str]:
    """A workbook of one process lacks the modes that its links lead to."""
    return {chain.mode.code for chain in contents.chains} - {""}


def _effects(contents: Contents, codes: dict[EffectRecord, str]) -> list[Json]:
    modes = _mode_codes(contents)
    return [
        {"code": code, "text": each.text}
        | _given(level=each.level, failure_mode=each.failure_mode in modes and each.failure_mode)
        for each, code in codes.items()
    ]


def _rounds(contents: Contents, codes: dict[EffectRecord, str], now: datetime) -> list[Json]:
    rated, modes = {each.key for each in contents.criteria if each.scale}, _mode_codes(contents)
    passes_down = any(x.value is not None or x.failure_mode in modes for x in codes)
    depths = _depths_in_net(contents) if passes_down else {}

    def cells(name: str, of_chain: Callable[[ChainRecord], Json], turn: int) -> list[Json]:
        """The effects are rated at this turn, and a chain that says otherwise after them all."""
        return [
            {"effect": code, "criterion": "S", "value": value, "turn": turn}
            for each, code in codes.items()
            if (value := getattr(each, name)) is not None and each.failure_mode not in modes
        ] + [
            {"chain": chain.code, "criterion": key, "value": value}
            | ({"turn": turn + 2 * depths[chain]} if key == "S" and passes_down else {})
            for chain in contents.chains
            for key, value in of_chain(chain).items()
        ]

    first, rounds = cells("value", contents.own_values, 1), []
    if first:
        agreed = [cell for cell in first if cell["criterion"] in rated]
        measured = [cell for cell in first if cell["criterion"] not in rated]
        rounds.append({"number": WORKSHEET_ROUND, "agreed": agreed, "measurements": measured})
    if achieved := cells("achieved", contents.own_achieved, 2):
        chains = [x.code for x in contents.chains if x.achieved or contents.own_achieved(x)]
        rounds.append({"number": 1, "kind": "after-action", "chains": chains, "agreed": achieved})
        rounds[-1] |= {"opened_at": now, "closed_at": now}
    return rounds


def _depths_in_net(contents: Contents) -> dict[ChainRecord, int]:
    """A chain's own severity overrides only what was rated before it, so the net goes top down."""
    higher: dict[str, set[str]] = defaultdict(set)
    for chain in contents.chains:
        higher[chain.mode.code] |= {x.failure_mode for x in chain.effects if x.failure_mode}
    depths: dict[str, int] = {}
    # The document's own check names a loop.
    with suppress(CycleError):
        for code in TopologicalSorter(higher).static_order():
            depths[code] = 1 + max((depths[x] for x in higher.get(code, ())), default=0)
    return {chain: depths.get(chain.mode.code, 1) for chain in contents.chains}
