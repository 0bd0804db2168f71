"""What a returned file says of steps and failure modes, whose names stand on many rows."""

from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext as _

from risk.common.folding import name_key
from risk.document.merging import State
from risk.document.states import kind_of, things_in
from risk.exchange.copied_rows import Cells
from risk.exchange.returned.identities import Identities, own_name
from risk.exchange.returned.their_chains import as_text
from risk.files.recognition.contents.function_cells import function_texts, with_functions
from risk.files.recognition.contents.records import ChainRecord, FunctionRecord
from risk.files.recognition.reading import Reading
from risk.files.recognition.words.roles import FUNCTION_ROLES, Doubts


class TheirStructure:
    def __init__(self, reading: Reading, found: Identities, ours: State, doubts: Doubts) -> None:
        assert reading.layout is not None
        self.reading, self.layout, self.cells = reading, reading.layout, Cells(reading)
        self.found, self.was, self.ours, self.doubts = found, found.was, ours, doubts
        # By thing and field: each text that is shown for it, with the first cell that does.
        self.shown: dict[tuple[str, str], dict[str | None, str]] = defaultdict(dict)

    def state(self, places: dict[str, str]) -> State:
        if self.layout.is_form:
            self._read_form()
        else:
            self._read_rows(places)
        state: State = defaultdict(dict)
        for (key, name), texts in self.shown.items():
            state[key][name] = self._settled(key, name, texts)
        return state

    def _show(self, key: str, name: str, text: str, cell: str = "") -> None:
        text_or_blank = as_text(text, self.was[key].get(name), self.ours.get(key, {}).get(name))
        self.shown[key, name].setdefault(text_or_blank, cell)

    def _read_form(self) -> None:
        found = self.found
        for record, key in found.processes.items():
            self._show(key, "name", own_name(record))
            had = [FunctionRecord(*each) for each in self.was[key].get("functions", [])]
            if (functions := with_functions(had, record.functions)) != had:
                for name, text in function_texts(functions).items():
                    self._show(key, name, text)
            if record.category:
                self._show(key, "category", record.category)
        for mode, key in found.modes.items():
            if "failure_mode" in self.cells.columns:
                self._show(key, "name", mode.name)
            if mode.function:
                self._show(key, "function", mode.function)
        for chain, key in found.chains.items():
            if found.modes.get(chain.mode) != self.was[key]["mode"]:
                self._stays(chain, "failure_mode", self.was[key]["mode"])
            elif found.processes.get(chain.mode.process) != found.process_of(key):
                self._stays(chain, "process", found.process_of(key))

    def _read_rows(self, places: dict[str, str]) -> None:
        cells, found = self.cells, self.found
        chains = {chain.row: chain for chain in self.reading.contents.chains}
        for row in range(self.layout.header.last_row + 1, len(self.reading.sheet.rows)):
            chain, place = chains.get(row), places.get(cells.text(row, "process_code").strip())
            if chain and chain in found.chains:
                self._read_old_row(chain, found.chains[chain], place)
            elif chain:
                if place and found.processes.get(chain.mode.process) == place:
                    self._read_process(row, place, is_new=True)
            elif place and not cells.text(row, "code"):
                self._read_process(row, place)

    def _read_old_row(self, chain: ChainRecord, key: str, place: str | None) -> None:
        cells, mode, process = self.cells, self.was[key]["mode"], self.found.process_of(key)
        if place not in (None, process):
            self._stays(chain, "process", process)
            return
        name = cells.text(chain.row, "failure_mode")
        if "failure_mode" in cells.columns and (name or chain.is_literal):
            self._show(mode, "name", name, cells.address(chain.row, "failure_mode"))
        if chain.is_literal:
            self._read_process(chain.row, process)

    def _read_process(self, row: int, key: str, *, is_new: bool = False) -> None:
        """A new row renames nothing, and its blanks clear nothing."""
        for holder, name, role in self._process_cells(row, key):
            text = self.cells.text(row, role)
            if is_new and (name == "name" or not text):
                continue
            if role in self.cells.columns and (text or None) not in self.shown[holder, name]:
                self._show(holder, name, text, self.cells.address(row, role))

    def _process_cells(self, row: int, key: str) -> Iterator[tuple[str, str, str]]:
        levels, path = {self.cells.level(row): key}, [key]
        while "item" in self.cells.columns and (parent := self.was[path[0]].get("parent")):
            path.insert(0, parent)
        if path[1:]:
            levels = {"item": path[0], "process": path[1]} | levels
        for level, holder in levels.items():
            yield holder, "name", level
            yield holder, "function", FUNCTION_ROLES[level]
        yield key, "requirement", "requirement"

    def _settled(self, key: str, name: str, texts: dict[str | None, str]) -> str | None:
        """One edited cell is enough, unless it is plainly meant as a move."""
        old = self.was[key].get(name)
        new = {text: cell for text, cell in texts.items() if text != old}
        if len(texts) == 1 or not new:
            return next(iter(texts))
        text, label = next(iter(new)), self.was[key].get("name", "")[:80]
        if len(new) > 1 or not text or (name == "name" and self._names_another(key, text)):
            message = _("The rows of “%s” differ here, so it stays as it is. Use the worksheet.")
            for cell in new.values():
                self.doubts.add(cell, "not_moved", message % label)
            return old
        message = _("This is changed for all the rows of “%s”, though some have the old text.")
        self.doubts.add(new[text], "shared", message % label)
        return text

    def _names_another(self, key: str, text: str) -> bool:
        others = things_in(self.was, kind_of(key)).values()
        return any(name_key(each.get("name", "")) == name_key(text) for each in others)

    def _stays(self, chain: ChainRecord, role: str, key: str) -> None:
        if role in self.cells.columns:
            message = _("Chain %(code)s stays under “%(name)s”. Move it in the worksheet.")
            values = {"code": chain.code, "name": self.was[key].get("name", "")[:80]}
            self.doubts.add(self.cells.address(chain.row, role), "not_moved", message % values)
