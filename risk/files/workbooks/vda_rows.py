"""The worksheet as the rows of the AIAG & VDA form, where effects and causes are two lists."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from risk.document.shapes import DocumentAction, DocumentFailureMode, DocumentProcess
from risk.document.snapshots import ChainState, EffectState, Snapshot
from risk.files.recognition.contents.function_cells import functions_cell
from risk.files.recognition.words import vda_form
from risk.files.recognition.words.roles import FUNCTION_ROLES
from risk.files.recognition.words.vda_form import labelled
from risk.files.workbooks.custom_columns import custom_cells
from risk.files.workbooks.places import Place, places_in
from risk.files.workbooks.worksheet_table import Cells, chain_rows, classic_keys, shown
from risk.worksheet.custom_cells import CUSTOM
from risk.worksheet.text_lines import joined
from risk.worksheet.words import is_design

ACTION_DETAILS = ("owner", "due", "status", "taken", "completed")
CHAIN_ROLES = frozenset(
    {"cause", "prevention", "O", "detection", "D", "priority", "special_characteristic"}
    | {"remarks", "justification"}
)
ACTION_ROLES = frozenset(
    {"code", "prevention_action", "detection_action", *ACTION_DETAILS}
    | {"S_after", "O_after", "D_after", "priority_after"}
)
# These are on every row, and never merged.
PLACE_CODES = tuple(vda_form.CODE_ROLES.values())


@dataclass(slots=True)
class FormRow:
    cells: Cells
    # The roles whose cell is merged with the one above. `cells` may repeat what that says.
    merged: set[str] = field(default_factory=set)
    # Only the cells of the item and the step reach into it from above, so a page may start here.
    starts_block: bool = False


def form_rows(snapshot: Snapshot, only: str = "") -> list[FormRow]:
    return list(_Rows(snapshot).of([x for x in places_in(snapshot, only) if x.is_included]))


class _Rows:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.classic = snapshot, classic_keys(snapshot)
        self.states = {each.chain.code: each for each in snapshot.chains}
        self.actions: dict[str, list[DocumentAction]] = defaultdict(list)
        for action in snapshot.actions:
            self.actions[action.chain].append(action)
        design = is_design(snapshot.document.kind)
        self.labels = vda_form.DESIGN_LABELS if design else vda_form.PROCESS_LABELS
        self.rates_effects = any(x.before.value is not None for x in snapshot.effects.values())

    def of(self, places: list[Place]) -> Iterator[FormRow]:
        inside: dict[str, list[Place]] = defaultdict(list)
        for place in places:
            inside[place.parent.code if place.parent else ""].append(place)
        used = {each.chain.work_element for each in self.snapshot.chains} - {None}
        # Those that stand in the column of work elements.
        elements = {
            x.code
            for x in places[1:]
            if x.parent and (x.process.level == "work-element" or x.process.id in used)
        }

        def is_step(place: Place) -> bool:
            if _modes(place.process) or any(x.code in elements for x in inside[place.code]):
                return True
            return not (
                inside[place.code] or place.code in elements or place.process.level == "item"
            )

        above: FormRow | None = None
        for place in places:
            rows: list[FormRow] = []
            if is_step(place):
                rows = self._step(place, [x for x in inside[place.code] if x.code in elements])
            elif place.code not in elements and not any(map(is_step, inside[place.code])):
                is_in_paths = inside[place.code] and not place.process.functions
                rows = [] if is_in_paths else [FormRow(_item_cells(place), starts_block=True)]
            for row in rows:
                _merge_places(above, row)
                yield (above := row)

    def _step(self, place: Place, elements: list[Place]) -> list[FormRow]:
        process, rows = place.process, []
        by_id = {each.process.id: each for each in elements if each.process.id}
        unshown = {each.code: list(each.process.functions) for each in (place, *elements)}
        named: set[str] = set()

        def functions(holder: Place, function_id: int | None) -> str:
            listed = holder.process.functions
            listed = [each for each in listed if function_id and each.id == function_id] or listed
            unshown[holder.code] = [each for each in unshown[holder.code] if each not in listed]
            named.add(holder.code)
            return functions_cell(listed)

        def cause_cells(state: ChainState) -> Cells:
            element = by_id.get(state.chain.work_element or 0)
            return (
                _element_cells(element, functions(element, state.chain.element_function))
                if element
                else {}
            )

        for mode in _modes(process):
            states = [self.states[each.code] for each in mode.chains if not each.deleted]
            function = functions(place, mode.function)
            for _key, same in groupby(states, self._effects_key):
                block = self._block([(each, cause_cells(each)) for each in same])
                for row in block:
                    row.cells["function"] = function
                rows += block
        rest = [
            _element_cells(each, functions_cell(unshown[each.code]))
            for each in elements
            if each.code not in named or unshown[each.code]
        ]
        if (unshown[place.code] and not rest) or not (rows or rest):
            rest = [{}]
        function = functions_cell(unshown[place.code])
        rows += [FormRow(cells | {"function": function}, starts_block=True) for cells in rest]
        step = {"process": process.name, "process_code": place.code}
        step |= _item_cells(place.parent) if place.parent else {}
        for row in rows:
            row.cells |= step
        return rows

    def _effects(self, state: ChainState) -> list[EffectState]:
        return [self.snapshot.effects[code] for code in state.chain.effects]

    def _lists_effects(self, state: ChainState) -> bool:
        """Otherwise they are lines in one cell, and the severity beside them is the chain's."""
        effects = self._effects(state)
        if any(each.before.value is not None for each in effects):
            return True
        is_unrated = "S" in self.classic and state.before.ratings["S"].value is None
        return bool(effects) and self.rates_effects and is_unrated

    def _own_severity(self, state: ChainState) -> Any:
        severity = state.before.ratings["S"]
        listed = [x.before.value for x in self._effects(state) if x.before.value is not None]
        is_mirrored = self.snapshot.checked.criteria["S"].riskier == "lower"
        # An effect that it got after an override gives it a severity, and need not be its worst.
        is_worst = severity.value == (min if is_mirrored else max)(listed, default=None)
        return None if severity.taken_from and is_worst else shown(severity)

    def _effects_key(self, state: ChainState) -> tuple[Any, ...]:
        if self._lists_effects(state):
            return state.chain.effects, True, self._own_severity(state)
        return state.chain.effects, False, state.chain.effect

    def _block(self, chains: Sequence[tuple[ChainState, Cells]]) -> list[FormRow]:
        """Chains of one mode that have the same effects."""
        first, rows = chains[0][0], list[FormRow]()
        is_listed, custom = self._lists_effects(first), self.snapshot.document.columns
        for state, element in chains:
            own, *further = _paired(
                chain_rows(state, self.actions[state.chain.code], self.classic, "aiag-vda")
            )
            for role in ("failure_mode", "mode_code", "effect", *["S"] * is_listed):
                own.pop(role, None)
            of_chain = {*CHAIN_ROLES, *(x for x in own if x[0] == "="), *["S"] * (not is_listed)}
            of_chain |= {CUSTOM + each.key for each in custom}
            rows.append(FormRow(own | element | custom_cells(custom, state.chain)))
            rows += [FormRow(cells | element, set(of_chain)) for cells in further]
        effects = self._listed(first) if is_listed else [self._plain(first)]
        last = rows[-1]
        while len(rows) < len(effects):
            codes = {role: last.cells[role] for role in PLACE_CODES if role in last.cells}
            element = {role: last.cells.get(role) for role in ("element", "element_function")}
            rows.append(FormRow(codes | element, {*of_chain, *ACTION_ROLES}))
        for position, row in enumerate(rows):
            if position < len(effects):
                row.cells |= effects[position]
            else:
                row.merged |= {"effect", *["S"] * is_listed}
            row.merged |= {"failure_mode"} if position else set()
        rows[0].cells |= {"failure_mode": first.mode.name, "mode_code": first.mode.code}
        rows[0].starts_block = True
        return rows

    def _line(self, each: EffectState) -> str:
        return labelled(self.labels.get(each.effect.level, ""), each.effect.text)

    def _plain(self, state: ChainState) -> Cells:
        effects, text = self._effects(state), state.chain.effect
        if any(each.effect.level for each in effects):
            text = joined(map(self._line, effects))
        codes = joined(state.chain.effects)
        return {"effect": text, "effect_code": codes, "severity_of": vda_form.OF_CHAIN}

    def _listed(self, state: ChainState) -> list[Cells]:
        listed = [
            {"effect": self._line(each), "S": shown(each.before), "effect_code": each.effect.code}
            | {"severity_of": vda_form.OF_EFFECT}
            for each in self._effects(state)
        ]
        if (own := self._own_severity(state)) is not None:
            cells = {"effect": vda_form.IN_PLACE_OF_EFFECTS, "severity_of": vda_form.OF_CAUSES}
            listed.append(cells | {"S": own})
        return listed


def _modes(process: DocumentProcess) -> list[DocumentFailureMode]:
    return [mode for mode in process.failure_modes if not mode.deleted]


def _item_cells(place: Place) -> Cells:
    """The form has room for one level above the step, so that cell names those above it too."""
    return {
        "item": vda_form.PATH_MARK.join(place.names),
        "item_function": functions_cell(place.process.functions),
        "item_code": place.code,
    }


def _element_cells(place: Place, functions: str) -> Cells:
    name = labelled(place.process.category.capitalize(), place.process.name)
    return {"element": name, "element_function": functions, "element_code": place.code}


def _merge_places(above: FormRow | None, row: FormRow) -> None:
    if above is None:
        return
    for level, function in FUNCTION_ROLES.items():
        code = vda_form.CODE_ROLES[level]
        is_same = row.cells.get(code) == above.cells.get(code)
        is_chain_above = level == "element" and "cause" in row.merged
        if level == "element" and (row.starts_block or not (is_chain_above or code in row.cells)):
            continue
        if is_same and (level != "item" or code in row.cells or "process_code" in row.cells):
            row.merged.add(level)
            if row.cells.get(function) == above.cells.get(function):
                row.merged.add(function)


def _paired(rows: list[Cells]) -> list[Cells]:
    """The form has a prevention and a detection action side by side, if all else is shared."""
    paired = rows[:1]
    for row in rows[1:]:
        above = paired[-1]
        hopes = {key for key in "SOD" if f"{key}_after" in row}
        is_expected = above.get("after_basis") != "achieved"
        if (
            above.get("prevention_action")
            and "detection_action" not in above
            and row.get("detection_action")
            and all(above.get(role) == row.get(role) for role in ACTION_DETAILS)
            and not (above.get("expected") or row.get("expected"))
            and (hopes <= {"D"} and "D_after" not in above if is_expected else not hopes)
        ):
            above |= row
        else:
            paired.append(row)
    return paired
