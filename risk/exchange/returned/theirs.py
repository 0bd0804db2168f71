"""A returned file as a state: the exported one, with what the file says in its place."""

from collections import Counter, defaultdict
from typing import Any

from risk.common.folding import name_key
from risk.document.merging import PART_OF, Fields, State, digest
from risk.document.states import RATING, stated, things_in
from risk.exchange.copied_rows import Cells
from risk.exchange.exported_states import Base
from risk.exchange.returned.identities import Identities
from risk.exchange.returned.their_chains import (
    TheirChains,
    as_text,
    is_described,
    is_written,
    paired_actions,
)
from risk.exchange.returned.their_structure import TheirStructure
from risk.exchange.twins import Twins, row_words
from risk.files.recognition.contents.records import ActionRecord, ChainRecord
from risk.files.recognition.reading import Reading
from risk.files.recognition.words.roles import Doubts
from risk.worksheet.text_lines import joined, lines_in

SEVERITY = f"{RATING}S"


def change_id(key: str, field: str, value: Any) -> str:
    return digest([key, field, value])[:12]


class Theirs:
    def __init__(self, reading: Reading, base: Base | None, ours: State, only: str) -> None:
        """With no base, codes and names are looked up in the study as it stands."""
        self.contents, self.base, self.ours = reading.contents, base, ours
        self.was, self.taken_before = (base.state, base.taken) if base else (ours, frozenset())
        self.doubts, self.found = Doubts(), Identities(self.contents, self.was)
        self.reader = TheirChains(self.contents, Cells(reading), self.doubts)
        # The keys of all rows, but for those that an earlier import has added.
        self.chains: dict[ChainRecord, str] = dict(self.found.chains)
        # How many of the file's changes an earlier import took, which have been changed since.
        self.overtaken = 0
        # For each cell that is as exported here, and in which an earlier import's change stands.
        self.set_back: list[str] = []
        self._seen = Counter[str]()
        self._actions = [_actions_by_chain(each) for each in (self.was, ours)]
        self.state: State = {key: {} for key in self.was}
        structure = TheirStructure(reading, self.found, ours, self.doubts)
        for key, fields in structure.state(base.places if base else {}).items():
            self._say(key, fields)
        self._read_effects()
        for record, key in self.found.chains.items():
            self._read_chain(record, key)
        self._read_new_rows()
        if base:
            self._remove_missing(base, only)

    def _say(self, key: str, fields: Fields) -> None:
        was, own = self.was.get(key, {}), self.ours.get(key, {})
        for name, value in fields.items():
            if key in self.was and value == was.get(name):
                now = own.get(name)
                if own and now != value and change_id(key, name, now) in self.taken_before:
                    self.set_back.append(key)
                continue
            if self.taken_before and change_id(key, name, value) in self.taken_before:
                self.overtaken += value != own.get(name)
            else:
                self.state.setdefault(key, {})[name] = value

    def _read_effects(self) -> None:
        for record, key in self.found.effects.items():
            was, own = self.was[key], self.ours.get(key, {})
            fields = stated({"level": record.level})
            if record.exported_as not in (None, record.text):
                fields["text"] = as_text(record.text, was["text"])
            if written := record.written:
                known = [x[SEVERITY] for x in (was, own) if is_written(x.get(SEVERITY), written)]
                self.reader.untouched |= {written.cell} if known else set()
                fields |= stated({SEVERITY: known[0] if known else record.value})
            self._say(key, fields)

    def _read_chain(self, record: ChainRecord, key: str) -> None:
        was, own = self.was.get(key, {}), self.ours.get(key, {})
        fields = self.reader.fields(record, was, own)
        self.reader.doubt_blanks(record, was)
        if record.effects and self._has_its_effects(record, was or own):
            fields.pop("effect", None)
        is_passed_down = all("severity_from" in each for each in (was, own) if each)
        if is_passed_down and "S" not in self.contents.own_values(record):
            fields.pop(SEVERITY, None)  # It is merged where it comes from.
        if element := record.work_element:
            fields["work_element"] = self._element_key(record, own) or f"new:{element.name}"
            fields |= stated({"element_function": record.element_function})
        self.state.setdefault(key, {})
        self._say(key, fields if was else stated(fields))
        if "description" in self.reader.action_fields:
            self._read_actions(record, key)

    def _element_key(self, record: ChainRecord, own: Fields) -> str | None:
        assert record.work_element is not None
        now = own.get("work_element")
        is_same = now and self.ours[now].get("name") == record.work_element.name
        return self.found.processes.get(record.work_element) or (now if is_same else None)

    def _has_its_effects(self, record: ChainRecord, was: Fields) -> bool:
        """An effect that is reworded is merged once, and not in each of its chains."""
        texts = [x.text if x.exported_as is None else x.exported_as for x in record.effects]
        is_as_listed = record.texts.get("effect") == joined(x.text for x in record.effects)
        return is_as_listed and [*map(name_key, texts)] == [*lines_in(was.get("effect", ""))]

    def _read_actions(self, record: ChainRecord, chain: str) -> None:
        had, own = (each.get(chain, {}) for each in self._actions)
        added = {key: x for key, x in own.items() if key not in self.was}
        # One whose text was wiped is taken out, though its status may still stand there.
        pairs = [
            (read, key)
            for read, key in paired_actions(record.actions, had)
            if read.description or not (key and "description" in had[key])
        ]
        for read, key in pairs:
            if key:
                fields = self.reader.action(
                    read, had[key], own.get(key, {}), is_literal=record.is_literal
                )
                self._say(key, fields)
            else:
                self._read_new_action(read, chain, added)
        if record.is_literal and self.base:
            for key in had.keys() - {key for _read, key in pairs}:
                del self.state[key]

    def _read_new_action(self, read: ActionRecord, chain: str, added: State) -> None:
        fields = self.reader.action(read, {}, {}, is_literal=False) | {PART_OF: chain}
        key = self._new_key("action", fields)
        twin = next((k for k, x in added.items() if is_described(x, read.description)), None)
        added.pop(twin or "", None)
        if key not in self.taken_before:
            self.state[twin or key] = fields
        elif twin is None:
            self.overtaken += 1

    def _new_key(self, kind: str, says: Any) -> str:
        name = f"{kind}:{digest(says)[:12]}"
        self._seen[name] += 1
        return f"{name} {self._seen[name]}"

    def _read_new_rows(self) -> None:
        new = [each for each in self.contents.chains if each not in self.chains]
        claimed, twins = set(self.chains.values()), Twins[str]()
        for key, x in things_in(self.ours, "chain").items() if new else ():
            if key not in claimed:
                mode = self.ours[x["mode"]]
                names = self.ours[mode["process"]].get("name", ""), mode.get("name", "")
                twins.add(key, *names, x.get("effect", ""), x.get("cause", ""))
        for record in new:
            texts = {name: text for name, text in record.texts.items() if name != "notes"}
            actions = [self.reader.action(x, {}, {}, is_literal=False) for x in record.actions]
            notes = self.reader.cells.text(record.row, "remarks")
            says = [row_words(record), texts, notes, record.values, record.achieved, actions]
            key, twin = self._new_key("chain", [*says, stated(record.custom)]), twins.take(record)
            if key in self.taken_before:
                self.overtaken += twin is None
            elif twin:
                self.chains[record] = twin
                self._read_chain(record, twin)
            else:
                self.chains[record], self.state[key] = key, {"cause": texts.get("cause")}

    def _remove_missing(self, base: Base, only: str) -> None:
        """An export of one process never held the others' chains."""
        inside = {key for code, key in base.places.items() if f"{code}.".startswith(f"{only}.")}
        for key in things_in(self.was, "chain").keys() - set(self.chains.values()):
            if not only or self.found.process_of(key) in inside:
                del self.state[key]


def _actions_by_chain(state: State) -> dict[str, State]:
    by_chain: dict[str, State] = defaultdict(dict)
    for key, fields in things_in(state, "action").items():
        by_chain[fields[PART_OF]][key] = fields
    return by_chain
