"""Two states of a study, field by field."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, Literal

from django.utils.translation import gettext as _
from pydantic import Field

from risk.common.errors import InvalidError
from risk.common.shapes import Shape
from risk.exchange.exporting import export_state
from risk.history.changes import locked
from risk.rankings.services import current_rankings
from risk.revisions.services import revision_of
from risk.revisions.snapshots import Snapshot
from risk.studies.models import Study
from risk.studies.shapes import StudyHeader

PRESENT = "present"
Json = dict[str, Any]


class Difference(Shape):
    kind: Literal["study", "criterion", "level", "expert", "process", "chain", "action", "ranking"]
    subject: str
    change: Literal["added", "removed", "changed"]
    before: Json = Field(description="Only the fields that differ")
    after: Json


def document_at(study: Study, state: str) -> Json:
    if state == PRESENT:
        with locked(study.pk) as current:
            return export_state(current, current_rankings(current).first())
    if not (state.isascii() and state.isdecimal() and len(state) < 8):
        raise InvalidError.of("to", "invalid", _("Give a revision's number, or “present”."))
    document: Json = revision_of(study, int(state)).document
    return document


def compare(study: Study, first: str, second: str) -> list[Difference]:
    old, new = (_things(Snapshot(document_at(study, state))) for state in (first, second))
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


def _things(snapshot: Snapshot) -> dict[tuple[str, str, int], tuple[str, Json]]:
    """By kind and identity. Twins, such as two processes of one name, are told apart by order."""
    things, seen = {}, Counter[tuple[str, str]]()
    for kind, identity, subject, fields in _listed(snapshot):
        seen[kind, identity] += 1
        things[kind, identity, seen[kind, identity]] = (subject, fields)
    return things


def _listed(snapshot: Snapshot) -> Iterator[tuple[str, str, str, Json]]:
    document = snapshot.document
    yield (
        "study",
        "",
        document.name,
        document.model_dump(mode="json", include=set(StudyHeader.model_fields)),
    )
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
    # Not by key: hiding names changes the keys.
    for expert in document.experts:
        yield (
            "expert",
            expert.name,
            expert.name,
            {"weight": expert.weight, "discipline": expert.discipline},
        )
    for path, process in snapshot.processes:
        yield (
            "process",
            path,
            path,
            {"function": process.function, "requirement": process.requirement},
        )
    for state in snapshot.chains:
        chain = state.chain
        fields = {"process": state.path, "failure_mode": state.mode.name}
        fields |= chain.model_dump(exclude={"code", "deleted", "control"})
        fields |= chain.control.model_dump() if chain.control else {}

        values = {
            key if key not in fields else f"{key} value": x.value
            for key, x in state.now.ratings.items()
        }
        yield (
            "chain",
            chain.code,
            f"{chain.code} {state.mode.name}",
            fields | values | {"RPN": state.now.rpn},
        )
    for action in snapshot.actions:
        fields = action.model_dump(mode="json", exclude={"chain", "created_at", "completed_at"})
        yield (
            "action",
            f"{action.chain} {action.created_at}",
            f"{action.chain}, {action.description[:80]}",
            fields,
        )
    for ranking in document.rankings:
        yield "ranking", "", _("of record"), {"method": ranking.method, "params": ranking.params}
