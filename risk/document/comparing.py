"""Two states of a study, field by field."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, Literal

from django.utils.translation import gettext as _
from pydantic import Field

from risk.common.shapes import Shape
from risk.document.snapshots import ChainState, Snapshot
from risk.ratings.values import CellState
from risk.studies.shapes import StudyHeader
from risk.worksheet.custom_cells import CUSTOM
from risk.worksheet.structure import CHAIN

Json = dict[str, Any]
# Its kind, identity, subject and fields.
Thing = tuple[str, str, str, Json]


class Difference(Shape):
    kind: Literal[
        "study",
        "criterion",
        "level",
        "expert",
        "process",
        "characteristic",
        "effect",
        "chain",
        "action",
        "ranking",
        "column",
    ]
    subject: str
    change: Literal["added", "removed", "changed"]
    before: Json = Field(description="Only the fields that differ")
    after: Json


def differences_between(
    first: Snapshot, second: Snapshot, *, with_rankings: bool
) -> list[Difference]:
    snapshots = (first, second)
    hides_names = any(each.document.hide_names for each in snapshots)
    old, new = (
        _by_identity([*_listed(x, hides_names), *(_ranking(x) if with_rankings else [])])
        for x in snapshots
    )
    differences = []
    for key in new | old:
        (subject, before), (name, after) = old.get(key, ("", {})), new.get(key, ("", {}))
        fields = [x for x in before | after if _plain(before.get(x)) != _plain(after.get(x))]
        if fields or (key in old) != (key in new):
            change = "added" if key not in old else "removed" if key not in new else "changed"
            sides = {
                side: {x: values[x] for x in fields if x in values}
                for side, values in (("before", before), ("after", after))
            }
            differences.append(
                Difference.model_validate(
                    {"kind": key[0], "subject": name or subject, "change": change, **sides}
                )
            )
    return differences


def _plain(value: Any) -> Any:
    return None if value in ("", {}, []) else value


def _by_identity(listed: list[Thing]) -> dict[tuple[str, str, int], tuple[str, Json]]:
    """By kind and identity. Twins, such as two processes of one name, are told apart by order."""
    things, seen = {}, Counter[tuple[str, str]]()
    for kind, identity, subject, fields in listed:
        seen[kind, identity] += 1
        things[kind, identity, seen[kind, identity]] = (subject, fields)
    return things


def _listed(snapshot: Snapshot, hides_names: bool) -> Iterator[Thing]:
    document = snapshot.document
    yield (
        "study",
        "",
        document.name,
        document.model_dump(mode="json", include={*StudyHeader.model_fields, "method_of_record"}),
    )
    for column in document.columns:
        yield "column", column.key, column.name, column.model_dump(exclude={"key"})
    for key, each in snapshot.checked.criteria.items():
        scale = each.scale.current if each.scale else None
        facts = {"name": each.name, "unit": each.unit, "riskier": each.riskier}
        yield "criterion", key, each.name, facts | {"scale": scale and scale.name}
        for term in scale.terms if scale else []:
            yield (
                "level",
                f"{key} {term.key}",
                f"{each.name} {term.key}",
                term.model_dump(exclude={"key"}),
            )
    if hides_names:
        # An alias matches neither a name nor the alias on another server.
        yield "expert", "", _("all"), {"weights": sorted(x.weight for x in document.experts)}
    for expert in [] if hides_names else document.experts:
        yield (
            "expert",
            expert.key,
            expert.name,
            {"weight": expert.weight, "discipline": expert.discipline},
        )
    for path, process in snapshot.processes:
        yield (
            "process",
            path,
            path,
            process.model_dump(include={"function", "requirement", "level", "category"}),
        )
        for x in process.characteristics:
            fields = x.model_dump(exclude={"id"})
            yield "characteristic", f"{path} {x.name}", f"{path}, {x.name[:80]}", fields
    yield from _effects(snapshot)
    characteristics = {y.id: y.name for _path, x in snapshot.processes for y in x.characteristics}
    processes = {x.id: x.name for x in snapshot.checked.processes if x.id and not x.deleted}
    functions = {y.id: y.text for x in snapshot.checked.processes for y in x.functions if y.id}
    for state in snapshot.chains:
        chain = state.chain
        # By their words, since each document has ids of its own.
        links = {
            "function": functions.get(state.mode.function or 0),
            "work_element": processes.get(chain.work_element or 0),
            "element_function": functions.get(chain.element_function or 0),
            "caused_by": chain.caused_by,
            "characteristic": chain.characteristic and characteristics.get(chain.characteristic),
        }
        fields = _fields(state) | {name: text for name, text in links.items() if text}
        yield "chain", chain.code, f"{chain.code} {state.mode.name}", fields
    for action in snapshot.actions:
        fields = action.model_dump(mode="json", exclude={"chain", "created_at", "completed_at"})
        yield (
            "action",
            f"{action.chain} {action.created_at}",
            f"{action.chain}, {action.description[:80]}",
            fields,
        )


def _effects(snapshot: Snapshot) -> Iterator[Thing]:
    """Those that are more than a line of their chains. A revision may be older than their codes."""
    for state in snapshot.effects.values():
        effect = state.effect
        facts = {
            "level": effect.level,
            "failure_mode": effect.failure_mode,
            "S": _rating(state.now),
        }
        if facts := {name: fact for name, fact in facts.items() if _plain(fact) is not None}:
            yield (
                "effect",
                effect.code,
                f"{effect.code} {effect.text}",
                facts | {"text": effect.text},
            )


def _fields(state: ChainState) -> Json:
    chain = state.chain
    fields: Json = {"process": state.path, "failure_mode": state.mode.name}
    fields |= {"failure_mode_code": state.mode.code}
    fields |= CHAIN.texts(chain)
    fields |= chain.control.model_dump() if chain.control else {}
    fields |= {CUSTOM + key: text for key, text in chain.custom.items()}
    for key, now in state.now.ratings.items():
        fields[key if key not in fields else f"{key} value"] = _rating(now)
        # The report prints it too, and it can be corrected under a rating after action.
        if state.before.ratings[key] != now:
            fields[f"{key} before action"] = _rating(state.before.ratings[key])
    return fields | {"RPN": state.now.rpn, "AP": state.now.priority}


def _rating(state: CellState) -> Any:
    """3–5 is not the same rating as 4."""
    return "–".join(map(str, state.typed)) if isinstance(state.typed, list) else state.value


def _ranking(snapshot: Snapshot) -> Iterator[Thing]:
    """With its ranks: orderings and priorities show in nothing else."""
    for ranking in snapshot.document.rankings:
        rows = ranking.result.model_dump()["rows"] if ranking.result else []
        ranks = {f"rank of {row['code']}": row["rank"] for row in rows}
        fields = {"method": ranking.method, "params": ranking.params}
        yield "ranking", "", _("of record"), fields | ranks
