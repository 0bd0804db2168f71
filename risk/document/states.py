"""A study document as the things and fields that a merge compares."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from typing import Any

from risk.actions.models import Action
from risk.document.merging import PART_OF, Fields, State
from risk.document.snapshots import ChainState, Snapshot
from risk.ratings.values import CellState
from risk.studies.models import Study
from risk.worksheet.custom_cells import CUSTOM
from risk.worksheet.structure import CHAIN, PROCESS, Outline

# Before a criterion's key: its first rating or its measurement, and its rating after action.
RATING, AFTER = "rating.", "after."


def state_of(snapshot: Snapshot, keys: Mapping[str, str] | None = None) -> State:
    """Things go by their codes and paths, or by the `keys` that stand for those."""
    document, known = snapshot.document, keys or {}

    def key(name: str) -> str:
        return known.get(name, name)

    state: State = {f"column:{x.key}": {"name": x.name} for x in document.columns}
    state |= {f"criterion:{x}": {"name": c.name} for x, c in snapshot.checked.criteria.items()}
    names = _numbered(f"process:{path}" for path, _process in snapshot.processes)
    processes = {key(name): x for name, (_path, x) in zip(names, snapshot.processes, strict=True)}
    parents = {id(child): own for own, x in processes.items() for child in x.processes}
    elements = {x.id: own for own, x in processes.items() if x.id}
    functions = {y.id: y.text for x in processes.values() for y in x.functions if y.id}
    for own, process in processes.items():
        state[own] = PROCESS.texts(process) | {"category": process.category}
        state[own]["parent"] = parents.get(id(process))
        state[own]["functions"] = [[x.text, x.requirement] for x in process.functions]
        for mode in [each for each in process.failure_modes if not each.deleted]:
            facts = {"code": mode.code, "name": mode.name, "process": own}
            state[key(f"mode:{mode.code}")] = facts | {
                "function": functions.get(mode.function or 0)
            }
    for code, x in snapshot.effects.items():
        facts = {"code": code, "text": x.effect.text, "level": x.effect.level}
        state[key(f"effect:{code}")] = facts | {f"{RATING}S": _value(x.before)}
    for each in snapshot.chains:
        chain = each.chain
        state[key(f"chain:{chain.code}")] = _chain_fields(each) | {
            "mode": key(f"mode:{each.mode.code}"),
            "effects": [key(f"effect:{code}") for code in chain.effects],
            "work_element": elements.get(chain.work_element or 0),
            "element_function": functions.get(chain.element_function or 0),
        }
    names = _numbered(_action_name(x.chain, x.created_at) for x in snapshot.actions)
    for name, action in zip(names, snapshot.actions, strict=True):
        fields = action.model_dump(mode="json", exclude={"chain", "created_at", "completed_at"})
        state[key(name)] = fields | {PART_OF: key(f"chain:{action.chain}")}
    return {own: stated(fields) for own, fields in state.items()}


def stored_keys(study: Study) -> dict[str, str]:
    """Keys for `state_of` that hold the rows' ids, and so outlast a new name, code or place."""
    paths: dict[int | None, str] = {}
    for x, _depth in Outline(study).processes:
        paths[x.pk] = f"{paths[x.parent_id]} › {x.name}" if x.parent_id else x.name
    names = _numbered(f"process:{path}" for path in paths.values())
    keys = {name: f"process#{pk}" for name, pk in zip(names, paths, strict=True)}
    coded: dict[str, Any] = {"mode": study.failure_modes, "chain": study.chains}
    for kind, rows in (coded | {"effect": study.effects}).items():
        keys |= {f"{kind}:{code}": f"{kind}#{pk}" for code, pk in rows.values_list("code", "pk")}
    actions = Action.objects.filter(chain__study=study).order_by("pk")
    listed = list(actions.values_list("pk", "chain__code", "created_at"))
    names = _numbered(_action_name(code, at) for _pk, code, at in listed)
    return keys | {name: f"action#{row[0]}" for name, row in zip(names, listed, strict=True)}


def kind_of(key: str) -> str:
    return key.partition(":")[0].partition("#")[0]


def row_id(key: str) -> int | None:
    """None unless it is one of `stored_keys`."""
    return None if ":" in key else int(key.partition("#")[2])


def things_in(state: State, kind: str) -> State:
    return {key: x for key, x in state.items() if key.startswith((f"{kind}#", f"{kind}:"))}


def stated(fields: Fields) -> Fields:
    return {name: x for name, x in fields.items() if x not in (None, "", [], {})}


def _chain_fields(state: ChainState) -> Fields:
    fields: Fields = {"code": state.chain.code, **CHAIN.texts(state.chain)}
    fields |= {CUSTOM + key: text for key, text in state.chain.custom.items()}
    for key, now in state.now.ratings.items():
        first = state.before.ratings[key]
        fields[RATING + key] = _value(first)
        fields[AFTER + key] = _value(now) if now != first else None
    severity = state.before.ratings.get("S")
    return fields | {"severity_from": severity and severity.taken_from}


def _value(state: CellState) -> Any:
    return state.typed if isinstance(state.typed, list) else state.value


def _action_name(chain: str, created_at: datetime | None) -> str:
    return f"action:{chain} {created_at and created_at.astimezone(UTC)}"


def _numbered(names: Iterable[str]) -> Iterator[str]:
    """Twins are told apart by their order."""
    seen = Counter[str]()
    for name in names:
        seen[name] += 1
        yield f"{name} {seen[name]}"
