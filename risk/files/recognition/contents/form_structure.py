"""The tree of the AIAG & VDA form. A mode belongs to its step, and a cause to a work element."""

import re
from collections import defaultdict
from dataclasses import replace

from risk.common.folding import name_key, squashed
from risk.files.recognition.contents.function_cells import (
    function_texts,
    functions_in,
    requirement_lines,
    with_functions,
)
from risk.files.recognition.contents.records import FunctionRecord, ModeRecord, ProcessRecord
from risk.files.recognition.contents.references import References
from risk.files.recognition.contents.rows import LEVEL_ROLES, Row
from risk.files.recognition.contents.structure import Structure
from risk.files.recognition.layout.layout import Layout
from risk.files.recognition.words.roles import FUNCTION_ROLES
from risk.files.recognition.words.vda_form import CODE_ROLES, PATH_MARK, labelled
from risk.files.recognition.words.vocabulary import meanings
from risk.worksheet.text_lines import joined

LEVELS = {"item": "item", "process": "step", "element": "work-element"}
TYPE_FIRST = re.compile(r"(.{2,30}?)(?:\s*[:：\n]|\s[-–]\s)(.*)", re.DOTALL)
TYPE_LAST = re.compile(r"(.+)[(\[]([^()\[\]]{2,30})[)\]]", re.DOTALL)


class FormStructure(Structure):
    def __init__(
        self, layout: Layout, rows: list[Row], references: References, *, is_design: bool
    ) -> None:
        super().__init__(layout)
        self.is_own, self.references = layout.is_own, references
        # A design's parts have no 4M type, and "Material: steel" is a characteristic.
        self._has_types = layout.is_own or not is_design
        self.processes = list(references.processes.values())
        self._children: dict[tuple[ProcessRecord | None, str, str], ProcessRecord] = {
            (x.parent, name_key(x.name), x.category): x for x in reversed(self.processes)
        }
        self._exported = {
            (level, code): name_key(_as_shown(references.processes[code], level))
            for row in rows
            for level, role in CODE_ROLES.items()
            if (code := row.own.get(role, "")) in references.processes
        }
        self._unedited = {
            place
            for row in rows
            for level, role in CODE_ROLES.items()
            if level in row.own
            and self._exported.get(place := (level, row.own.get(role, "")))
            == name_key(row.own[level])
        }
        self._codes: dict[str, str] = {}
        # By level: the cell of functions that holds for this row, and what it lists.
        self._cells: dict[str, str] = {}
        self._listed: dict[str, list[FunctionRecord]] = {}
        self._seen: dict[ProcessRecord, dict[FunctionRecord, None]] = defaultdict(dict)

    @property
    def element(self) -> ProcessRecord | None:
        return self._levels.get("element")

    def follow(self, row: Row, *, moved: bool = False) -> ProcessRecord:
        above = self.process
        parent = self._child_of(None, self._banner, "") if self._banner else None
        for level in LEVEL_ROLES:
            if level == "element":
                needs_one = parent is None and (not row.is_literal or level in row.own)
                parent = self.process = self._child_of(None, "", "") if needs_one else parent
            record = self._record_at(level, row, parent, moved=moved)
            if record is not self._levels.get(level):
                moved = True
                self._cells.pop(level, "")
                self._listed.pop(level, None)
            self._levels.pop(level, None)
            if record:
                parent = self._levels[level] = record
        self.process = self.process or self._child_of(None, "", "")
        if self.process is not above:
            self.mode, self.current = None, {}
        for level in LEVEL_ROLES:
            holder = self.process if level == "process" else self._levels.get(level)
            if holder:
                self._read_functions(level, row, holder)
        return self.process

    def mode_of(self, row: Row, *, mode_above: ModeRecord | None) -> ModeRecord:
        if self.is_own and self.mode and not row.own.keys() & {"failure_mode", "mode_code"}:
            return self.mode
        known = self._modes.get((None, row.own.get("mode_code", "")))
        if self.is_own and known and name_key(known.name) != name_key(row.shown("failure_mode")):
            # Of the places where this mode stands, one was given another name.
            row = replace(row, own=row.own | {"mode_code": ""}, merged={})
        return super().mode_of(row, mode_above=mode_above)

    def is_further_element(self, row: Row, mode_above: ModeRecord) -> bool:
        return False

    def function_named(self, level: str, by: tuple[str, str]) -> str:
        """The function that this row's mode or cause fails, if its cell has just one."""
        listed, holder = self._listed.get(level, []), self._levels.get(level)
        # Our own workbook also shows a process's only function beside modes that name none.
        is_mere_display = (
            by[1] and holder and holder.exported_as is not None and len(holder.functions) == 1
        ) and by not in self.references.naming_functions
        return listed[0].text if len(listed) == 1 and not is_mere_display else ""

    def homeless_functions(self, row: Row) -> list[str]:
        """The roles of those whose item or work element the sheet does not name."""
        roles = (FUNCTION_ROLES[x] for x in ("item", "element") if x not in self._levels)
        return [role for role in roles if role in row.own]

    def in_order(self) -> list[ProcessRecord]:
        for process, seen in self._seen.items():
            functions = with_functions(process.functions, seen)
            if functions != process.functions:
                process.functions = functions
                process.function, process.requirement = function_texts(functions).values()
        # Rows above the first step that were left out have made one with no name.
        used = {*self._seen, *(x.process for x in self._modes.values())}
        used |= {each.parent for each in self.processes if each.parent}
        return [x for x in super().in_order() if x.name or x in used or x.exported_as is not None]

    def _record_at(
        self, level: str, row: Row, parent: ProcessRecord | None, *, moved: bool
    ) -> ProcessRecord | None:
        above, name = self._levels.get(level), row.own.get(level, "")
        code = row.own.get(CODE_ROLES[level], "")
        is_same_code = code == self._codes.get(level)
        self._codes[level] = code or self._codes.get(level, "")
        if code and is_same_code and not name and above:
            return above
        if code in self.references.processes:
            return self._referred_to(level, code, name)
        if row.is_literal and not (code or name):
            return None
        name = name or (row.merged.get(level, "") if moved or not above else "")
        if level == "process":
            name = f"{row.shown('process_number')} {name}".strip() if name or moved else name
        if name or code:
            category = meanings("category").get(squashed(row.shown("category")), "")
            return self._child_of(parent, name, level, category if level == "element" else "")
        if moved and above and level in row.dittos:
            return self._child_of(parent, above.name, level, above.category)
        return None if moved else above

    def _referred_to(self, level: str, code: str, name: str) -> ProcessRecord:
        """A cell that was typed over renames it, unless another cell still has the old name."""
        record = self.references.processes[code]
        if not name or name_key(name) == self._exported[level, code]:
            return record
        name = name.rpartition(PATH_MARK)[2] if level == "item" and record.parent else name
        name, category = self._typed(name) if level == "element" else (name, record.category)
        key = (record.parent, name_key(name), category)
        if (level, code) in self._unedited or key in self._children:
            return self._child_of(record.parent, name, level, category)
        record.name, record.category = name, category
        self._children[key] = record
        return record

    def _child_of(
        self, parent: ProcessRecord | None, name: str, level: str, category: str = ""
    ) -> ProcessRecord:
        if level == "element" and not category:
            name, category = self._typed(name)
        key = (parent, name_key(name), category)
        if key not in self._children:
            self._children[key] = ProcessRecord(name, parent, category=category)
            self._children[key].level = LEVELS.get(level, "")
            self.processes.append(self._children[key])
            # Further down, people leave the type out.
            self._children.setdefault((parent, name_key(name), ""), self._children[key])
        return self._children[key]

    def _typed(self, text: str) -> tuple[str, str]:
        """A work element's name and 4M type, from "Machine: Press" or "Press (Machine)"."""
        first, last = TYPE_FIRST.fullmatch(text), TYPE_LAST.fullmatch(text)
        splits = [(text, text), first and (first[2], first[1]), last and (last[1], last[2])]
        for name, label in filter(None, splits if self._has_types else []):
            if category := meanings("category").get(squashed(label[:40])):
                return name.strip() or label, category
        return text, ""

    def _read_functions(self, level: str, row: Row, holder: ProcessRecord) -> None:
        role, is_step = FUNCTION_ROLES[level], level == "process"
        cell = row.own.get(role) or ("" if level in self._cells else row.merged.get(role, ""))
        requirement = row.own.get("requirement", "") if is_step else ""
        if not (cell or requirement):
            return
        cell = self._cells[level] = cell or self._cells.get(level, "")
        listed = functions_in(joined([cell, requirement_lines(requirement)]), holder.functions)
        self._listed[level] = listed
        self._seen[holder] |= dict.fromkeys(listed)
        if is_step and not self.is_own:
            # A mode can name only one function. Which others it stood beside goes into notes.
            self.stated[holder, "function"].add(cell)
            self.current = {"function": cell} if len(listed) > 1 else {}


def _as_shown(record: ProcessRecord, level: str) -> str:
    if level == "element":
        return labelled(record.category.capitalize(), record.name)
    names, above = [record.name], record.parent if level == "item" else None
    while above:
        names, above = [above.name, *names], above.parent
    return PATH_MARK.join(names)
