"""The worksheet as the rows of a standard form, for .xlsx and CSV alike."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from risk.actions.models import Action
from risk.actions.promises import expected_outcome
from risk.document.shapes import DocumentAction
from risk.document.snapshots import ChainState, Snapshot
from risk.files.recognition.contents.action_cells import COMPLETED, DUE
from risk.files.recognition.words.criterion_tags import tagged
from risk.files.recognition.words.roles import AFTER_ROLES, CLASSIC_KEYS, FUNCTION_ROLES
from risk.files.recognition.words.standard_forms import (
    DESIGN_HEADINGS,
    FORMS,
    REFERENCES,
    FormColumn,
)
from risk.files.workbooks.custom_columns import custom_cells, custom_form_columns
from risk.files.workbooks.places import Place, places_in
from risk.ratings.values import CellState
from risk.scales.criteria import CriterionFacts
from risk.studies.models import Study
from risk.worksheet.structure import CHAIN

# By role. A criterion of the study's own has the role "=" and its key.
Cells = dict[str, Any]
OPTIONAL_ROLES = ("after_basis", "expected", "justification")
STATUSES = {key: key.replace("-", " ").capitalize() for key in Action.Status.values}


@dataclass(frozen=True)
class Table:
    columns: list[FormColumn]
    rows: list[Cells]
    criteria: list[CriterionFacts]


def classic_keys(snapshot: Snapshot) -> list[str]:
    return [key for key, x in snapshot.checked.criteria.items() if x.scale and key in CLASSIC_KEYS]


def form_table(
    snapshot: Snapshot, form: str, only: str = "", *, with_choices: bool = False
) -> Table:
    """`only` is the code of one process's place. `with_choices` lists them in the headings."""
    criteria, states = (
        list(snapshot.checked.criteria.values()),
        {x.chain.code: x for x in snapshot.chains},
    )
    classic, custom = classic_keys(snapshot), snapshot.document.columns
    actions, rows = defaultdict(list), []
    for action in snapshot.actions:
        actions[action.chain].append(action)
    for each in places_in(snapshot, only):
        place, codes = _place_cells(each, form), each.chain_codes
        rows += [] if codes else [place]
        for code in codes:
            first, *further = chain_rows(states[code], actions[code], classic, form)
            first |= custom_cells(custom, states[code].chain)
            rows += [place | first, *({"process_code": place["process_code"]} | x for x in further)]
    columns = _columns(snapshot.document.kind, form, criteria, classic, rows)
    end = next(n for n, column in enumerate(columns) if column in REFERENCES)
    columns[end:end] = custom_form_columns(custom, with_choices=with_choices)
    return Table(columns, rows, criteria)


def _columns(
    kind: str, form: str, criteria: list[CriterionFacts], classic: list[str], rows: list[Cells]
) -> list[FormColumn]:
    by_key, columns = {each.key: each for each in criteria}, []
    renamed = DESIGN_HEADINGS[form] if kind == Study.Kind.DESIGN else {}
    for column in FORMS[form]:
        key = AFTER_ROLES.get(column.role, column.role)
        if column.role == "remarks":
            columns += [
                FormColumn(f"={each.key}", tagged(each), 12, "Further criteria")
                for each in criteria
                if each.key not in classic
            ]
        if column.role in OPTIONAL_ROLES and not any(row.get(column.role) for row in rows):
            continue
        if key not in CLASSIC_KEYS or key in classic:
            is_first = column.role in classic
            heading = (
                tagged(by_key[key]) if is_first else renamed.get(column.heading, column.heading)
            )
            columns.append(replace(column, heading=heading))
    return columns


def _place_cells(place: Place, form: str) -> Cells:
    path, process = place.path, place.process
    levels = {"process": process}
    if form == "aiag-vda" and place.parent:
        levels = {"item": path[0], "process": path[1]} | ({"element": process} if path[2:] else {})
    cells = {"process_code": place.code, "requirement": process.requirement}
    for level, each in levels.items():
        cells |= {level: each.name, FUNCTION_ROLES[level]: each.function}
    return cells


def chain_rows(
    state: ChainState, actions: list[DocumentAction], classic: list[str], form: str
) -> list[Cells]:
    """One row, and one more for each action after the first."""
    chain, mode, before, now = state.chain, state.mode, state.before, state.now
    rows = [{"code": chain.code} | _action_cells(action, form) for action in actions] or [{}]
    achieved = {
        key: shown(now.ratings[key]) for key in classic if now.ratings[key] != before.ratings[key]
    }
    for position, (row, action) in enumerate(zip(rows, actions, strict=False)):
        fits = {} if achieved and not position else action.expected.keys() & classic
        row |= {f"{key}_after": _in_cell(action.expected[key]) for key in fits}
        row |= {"after_basis": "expected"} if fits else {}
        if rest := [
            f"{key} {_in_cell(x)}" for key, x in action.expected.items() if key not in fits
        ]:
            row["expected"] = ", ".join(rest)
        # Each row takes in the actions above it, so the last says what the pages do.
        hoped = expected_outcome(
            actions[: position + 1], before, now, state.last_rated_after_action
        )
        if fits and hoped and action.status != Action.Status.NOT_IMPLEMENTED:
            row |= {"rpn_after": hoped.rpn, "priority_after": hoped.priority}
    rows[0] |= CHAIN.texts(chain) | {
        "code": chain.code,
        "remarks": chain.notes,
        "failure_mode": mode.name,
        "mode_code": mode.code,
        "rpn": before.rpn,
        "priority": before.priority,
        "high_severity": before.high_severity,
    }
    for key, cell in now.ratings.items():
        rows[0] |= {key: shown(before.ratings[key])} if key in classic else {f"={key}": shown(cell)}
    if achieved:
        rows[0] |= {f"{key}_after": value for key, value in achieved.items()}
        rows[0] |= {"after_basis": "achieved", "rpn_after": now.rpn, "priority_after": now.priority}
    return rows


def _action_cells(action: DocumentAction, form: str) -> Cells:
    cells: Cells = {"status": STATUSES[action.status], "action_kind": action.kind.capitalize()}
    if form == "aiag-4":
        return cells | {
            "action": action.description,
            "owner": _with_day(action.owner, DUE, action.due),
            "taken": _with_day(action.evidence, COMPLETED, action.completed_on),
        }
    return cells | {
        f"{action.kind}_action": action.description,
        "owner": action.owner,
        "due": action.due,
        "taken": action.evidence,
        "completed": action.completed_on,
    }


def _with_day(text: str, label: str, day: date | None) -> str:
    return "\n".join(filter(None, [text, f"{label}{day.isoformat()}" if day else ""]))


def shown(state: CellState) -> Any:
    return _in_cell(state.typed) if isinstance(state.typed, list) else state.value


def _in_cell(value: Any) -> Any:
    return "–".join(map(str, value)) if isinstance(value, list) else value
