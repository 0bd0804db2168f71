"""Which thing of the exported state each record of a returned file is."""

from collections import defaultdict

from risk.common.folding import name_key
from risk.document.merging import State
from risk.document.states import things_in
from risk.files.recognition.contents.records import (
    ChainRecord,
    Contents,
    EffectRecord,
    ModeRecord,
    ProcessRecord,
)
from risk.files.recognition.words.vda_form import PATH_MARK


class Identities:
    def __init__(self, contents: Contents, was: State) -> None:
        self.was = was
        by_code = {x["code"]: key for key, x in things_in(was, "chain").items()}
        self.chains = {x: by_code[x.code] for x in contents.chains if x.code in by_code}
        self.processes: dict[ProcessRecord, str] = {}
        self.modes: dict[ModeRecord, str] = {}
        self.effects: dict[EffectRecord, str] = {}
        self._find_by_chains()
        self._find_processes(contents.processes)
        self._find_modes(contents.chains)
        self._find_effects(contents.chains)

    def process_of(self, chain: str) -> str:
        return self.was[self.was[chain]["mode"]]["process"]

    def _is_named(self, record: ModeRecord | ProcessRecord, key: str) -> bool:
        names = (record.name, getattr(record, "exported_as", None) or record.name)
        return name_key(self.was[key].get("name", "")) in map(name_key, names)

    def _find_by_chains(self) -> None:
        """One with another name is the same only if it has just the same chains."""
        chains = self.chains.items()
        self._agreeing([(x.mode, self.was[key]["mode"]) for x, key in chains], self.modes)
        self._agreeing([(x.mode.process, self.process_of(k)) for x, k in chains], self.processes)
        for chain, key in chains:
            element, had = chain.work_element, self.was[key].get("work_element")
            if element and had and self._is_named(element, had):
                self.processes.setdefault(element, had)

    def _agreeing(self, pairs: list, found: dict) -> None:
        records, keys = defaultdict(set), defaultdict(set)
        for record, key in pairs:
            records[key].add(record)
            keys[record].add(key)
        for record, key in dict.fromkeys(pairs):
            is_alone = len(records[key]) == 1 == len(keys[record])
            if self._is_named(record, key) or (is_alone and not self._is_another(record, key)):
                found.setdefault(record, key)

    def _is_another(self, record: ModeRecord | ProcessRecord, key: str) -> bool:
        return getattr(record, "exported_as", None) not in (None, self.was[key].get("name", ""))

    def _find_processes(self, records: list[ProcessRecord]) -> None:
        for record in sorted(records, key=lambda each: -each.depth):
            parent = record in self.processes and self.was[self.processes[record]].get("parent")
            if parent and record.parent and not self._is_another(record.parent, parent):
                self.processes.setdefault(record.parent, parent)
        free: dict[tuple[str | None, str], list[str]] = defaultdict(list)
        claimed = set(self.processes.values())
        for key, x in things_in(self.was, "process").items():
            free[x.get("parent"), name_key(x.get("name", ""))] += [] if key in claimed else [key]
        for record in [each for each in records if each not in self.processes]:
            if record.parent is None or record.parent in self.processes:
                parent = self.processes[record.parent] if record.parent else None
                name = record.name if record.exported_as is None else record.exported_as
                fitting = free[parent, name_key(name)]
                fitting.sort(key=lambda key: self.was[key].get("category", "") != record.category)
                self.processes |= {record: fitting.pop(0)} if fitting else {}

    def _find_modes(self, chains: list[ChainRecord]) -> None:
        """Those of new rows."""
        named = defaultdict(list)
        for key, x in things_in(self.was, "mode").items():
            named[x["process"], name_key(x.get("name", ""))].append(key)
        for mode in {each.mode for each in chains} - self.modes.keys():
            if keys := named[self.processes.get(mode.process), name_key(mode.name)]:
                self.modes[mode] = min(keys, key=lambda x: self.was[x].get("code") != mode.code)

    def _find_effects(self, chains: list[ChainRecord]) -> None:
        coded = {(x["code"], x["text"]): k for k, x in things_in(self.was, "effect").items()}
        for chain in [each for each in chains if each.effects]:
            had = self.was[self.chains[chain]].get("effects", []) if chain in self.chains else []
            by_text = {name_key(self.was[key]["text"]): key for key in had if key in self.was}
            for each in chain.effects:
                key = coded.get((each.code, each.exported_as)) or by_text.get(name_key(each.text))
                if key:
                    self.effects.setdefault(each, key)


def own_name(record: ProcessRecord) -> str:
    """Without the hidden sheet, an item's cell still names the levels above it too."""
    is_path = record.exported_as is None and record.level == "item"
    return record.name.rpartition(PATH_MARK)[2] if is_path else record.name
