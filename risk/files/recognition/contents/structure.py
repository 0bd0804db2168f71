"""Follows a sheet's processes and failure modes down its rows: a blank means the one above."""

import unicodedata
from collections import defaultdict

from risk.common import limits
from risk.common.folding import name_key
from risk.files.recognition.contents.records import ModeRecord, ProcessRecord, with_line
from risk.files.recognition.contents.rows import LEVEL_ROLES, Row
from risk.files.recognition.layout.layout import Layout
from risk.files.recognition.words.roles import FUNCTION_ROLES as FUNCTION_ROLES

STRUCTURE_ROLES = frozenset(
    {*LEVEL_ROLES, *FUNCTION_ROLES.values(), "requirement", "process_number", "process_code"}
)


class Structure:
    def __init__(self, layout: Layout) -> None:
        self.roles = {column.role for column in layout.columns if column.sample}
        self.has_levels = bool(layout.holder("element"))
        self.processes: list[ProcessRecord] = []
        self.process: ProcessRecord | None = None
        self.mode: ModeRecord | None = None
        # Every function and requirement that a process has had, and the present ones.
        self.stated: dict[tuple[ProcessRecord, str], set[str]] = defaultdict(set)
        self.current: dict[str, str] = {}
        # For each name that was read as an earlier one: its row, its role and that name.
        self.respelt: dict[str, tuple[int, str, str]] = {}
        self._spellings: dict[str, str] = {}
        self._banner = self._number = ""
        self._names: dict[str, str] = {}
        self._levels: dict[str, ProcessRecord] = {}
        self._by_name: dict[tuple[ProcessRecord | None, str], ProcessRecord] = {}
        self._by_code: dict[str, ProcessRecord] = {}
        self._modes: dict[tuple[ProcessRecord | None, str], ModeRecord] = {}

    def take_banner(self, row: Row, following: Row | None) -> None:
        level = next((role for role in LEVEL_ROLES if role in row.own), "")
        if level and following and not following.banner and not following.shown(level):
            self.follow(Row(row.index, own={level: row.banner}))
        else:
            self._banner, self._number, self._names = row.banner, "", {}
            self.follow(Row(row.index), moved=True)

    def follow(self, row: Row, *, moved: bool = False) -> ProcessRecord:
        above = self.process
        if row.is_literal:
            self.process = self._literal(row)
        else:
            if self._read_names(row) or moved or self.process is None:
                self.process = self._named()
            if self.process is not above:
                self.current = {}
            self._describe(row, self.process)
        if self.process is not above:
            self.mode = None
        return self.process

    def mode_of(self, row: Row, *, mode_above: ModeRecord | None) -> ModeRecord:
        """Call it after `follow`."""
        assert self.process is not None
        name, code = row.shown("failure_mode"), row.shown("mode_code")
        if (
            not name
            and mode_above
            and ("failure_mode" in row.dittos or self.is_further_element(row, mode_above))
        ):
            name = mode_above.name
        if name or code or self.mode is None:
            key = (None, code) if code else (self.process, name_key(name))
            known = self._modes.get(key)
            if known and not row.is_literal and name and name_key(name) != name_key(known.name):
                # Numbers that start again in each step are no codes.
                key, code = (self.process, name_key(name)), ""
            self.mode = self._modes.setdefault(key, ModeRecord(self.process, name, code))
            self._modes.setdefault((self.process, name_key(name)), self.mode)
        return self.mode

    def is_further_element(self, row: Row, mode_above: ModeRecord) -> bool:
        """On the AIAG & VDA form a work element goes with the cause, and the mode with the step."""
        element = self._levels.get("element")
        return (
            element is not None
            and element.parent is not None
            and element.parent is mode_above.process.parent
            and not (row.is_literal or "failure_mode" in row.own)
        )

    def in_order(self) -> list[ProcessRecord]:
        """Parents first. They are found by code, so that an export may have been sorted."""
        for code, process in self._by_code.items():
            process.parent = self._by_code.get(code.rpartition(".")[0])
        return sorted(self.processes, key=lambda process: process.depth)

    def _read_names(self, row: Row) -> bool:
        levels = [role for role in LEVEL_ROLES if role in self.roles]
        changed, number = False, row.shown("process_number")
        for level in levels or ([] if self._banner else ["function"]):
            name = self._as_first_spelt(row, level)
            is_new = bool(name) and name_key(name) != name_key(self._names.get(level, ""))
            if is_new or (changed and level not in row.dittos):
                self._names[level], changed = name, True
            if level == "process" and (changed or number not in ("", self._number)):
                changed, self._number = True, number
        return changed

    def _as_first_spelt(self, row: Row, level: str) -> str:
        """A full stop at its end, or full-width letters, make no other step of a name."""
        name = row.shown(level)
        key = name_key(unicodedata.normalize("NFKC", name)).rstrip(".")
        first = self._spellings.setdefault(key, name) if key else name
        if name == first or name_key(name) == name_key(first):
            return name
        self.respelt.setdefault(name, (row.index, level, first))
        return first

    def _named(self) -> ProcessRecord:
        names = [self._banner] + [
            f"{self._number} {self._names.get(level, '')}".strip()
            if level == "process"
            else self._names.get(level, "")
            for level in (*LEVEL_ROLES, "function")
        ]
        process, self._levels = None, {}
        for level, name in zip(("banner", *LEVEL_ROLES, "function"), names, strict=True):
            if name:
                process = self._levels[level] = self._child(process, name)
        return process or self._child(None, "")

    def _child(self, parent: ProcessRecord | None, name: str) -> ProcessRecord:
        key = (parent, name_key(name))
        if key not in self._by_name:
            self._by_name[key] = ProcessRecord(name, parent)
            self.processes.append(self._by_name[key])
        return self._by_name[key]

    def _describe(self, row: Row, process: ProcessRecord) -> None:
        levels = self._levels
        for level, role in (*FUNCTION_ROLES.items(), ("", "requirement")):
            if (text := row.shown(role)) and not (role == "function" and "function" in levels):
                holder, name = levels.get(level, process), "function" if level else role
                if holder is process:
                    self.current[name] = text
                    self.stated[holder, name].add(text)
                joined = with_line(getattr(holder, name), text)
                # Past the limit they stay in the notes of their chains alone.
                if len(joined) <= limits.TEXT_CHARACTERS:
                    setattr(holder, name, joined)

    def _literal(self, row: Row) -> ProcessRecord:
        code = row.own["process_code"].strip()
        if code not in self._by_code:
            level = "element" if self.has_levels and code.count(".") > 1 else "process"
            process = self._by_code[code] = ProcessRecord(
                row.own.get(level, ""),
                None,
                row.own.get(FUNCTION_ROLES[level], ""),
                row.own.get("requirement", ""),
            )
            self.processes.append(process)
        process = self._by_code[code]
        self._by_name.setdefault((None, name_key(process.name)), process)
        self._banner, self._names, self._levels = "", {"process": process.name}, {}
        return process
