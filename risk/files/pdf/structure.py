"""The report's tables of elements, characteristics and effects. Each is empty if it is not used."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from methods.explaining import in_words
from risk.controls.shapes import KINDS
from risk.document.shapes import DocumentFailureMode, DocumentFunction, DocumentProcess
from risk.document.snapshots import ChainState, EffectState, Snapshot
from risk.files.pdf.typesetting import Figure, Indented, rating_change
from risk.worksheet import words
from risk.worksheet.structure import SEVERITY

MOST_CODES = 40


class Listed(NamedTuple):
    """Columns are headings with relative widths."""

    columns: list[tuple[str, float]]
    rows: list[list[Any]]


def _without_empty_columns(columns: list[tuple[str, float]], rows: list[list[Any]]) -> Listed:
    used = [n for n in range(len(columns)) if any(row[n] for row in rows)]
    return Listed([columns[n] for n in used], [[row[n] for n in used] for row in rows])


class Structure:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.kind = snapshot, snapshot.document.kind
        self.process_word = words.phrase(self.kind, "process")
        self.effect_levels = words.effect_levels(self.kind)
        live = [process for _path, process in snapshot.processes]
        self._elements = {x.id: x for x in live if x.id}
        self._modes = {x.mode.code: x.mode.name for x in snapshot.chains}

    def elements(self) -> Listed:
        """A row for each function, under its element."""
        if not any(x.functions or x.level for _path, x in self.snapshot.processes):
            return Listed([], [])
        rows = []
        for depth, process in _with_depths(self.snapshot.document.processes, 0):
            named = [Indented(process.name, depth), self._level(process)]
            for function in process.functions or [DocumentFunction()]:
                modes = [f"{x.code} {x.name}" for x in _modes_failing(function, process)]
                rows.append([*named, function.text, function.requirement, "\n".join(modes)])
                named = ["", ""]
        columns = [(self.process_word, 6), (_("Level"), 4), (_("Function"), 9)]
        return _without_empty_columns(
            [*columns, (_("Requirement"), 6), (_("Its failure modes"), 6)], rows
        )

    def characteristics(self) -> Listed:
        chains = defaultdict(list)
        for state in self.snapshot.chains:
            chains[state.chain.characteristic or 0].append(state.chain.code)
        rows = [
            [
                process.name,
                x.name,
                KINDS[x.kind],
                x.specification,
                x.special_class,
                _codes(chains[x.id] if x.id else []),
            ]
            for _path, process in self.snapshot.processes
            for x in process.characteristics
        ]
        columns = [(self.process_word, 6), (_("Characteristic"), 7), (_("Type"), 2.0)]
        columns += [(_("Specification"), 7), (_("Class"), 2), (_("Chains"), 4)]
        return _without_empty_columns(columns, rows)

    def effects(self) -> Listed:
        """Worst first. Effects that are only lines of text are in the worksheet already."""
        states = list(self.snapshot.effects.values())
        if not any(x.effect.level or x.effect.failure_mode or x.now.value for x in states):
            return Listed([], [])
        chains = defaultdict(list)
        for state in self.snapshot.chains:
            for code in state.chain.effects:
                chains[code].append(state.chain.code)
        severity = self.snapshot.checked.criteria.get(SEVERITY)
        sign = 1 if severity and severity.riskier == "lower" else -1
        states.sort(key=lambda x: (x.now.value is None, sign * (x.now.value or 0)))
        rows = [self._effect_row(x, chains[x.effect.code]) for x in states]
        columns = [(_("Code"), 1.5), (_("Effect"), 12), (_("Level"), 3), (_("Severity"), 1.8)]
        return _without_empty_columns([*columns, (_("Is failure mode"), 5), (_("Chains"), 5)], rows)

    def chain_texts(self) -> Listed:
        """The worksheet's columns between the failure mode and the ratings."""
        columns = [
            (_("Effects"), 6.5),
            (_("Class"), 2),
            (words.phrase(self.kind, "work_element"), 4),
        ]
        columns += [
            (_("Cause"), 5.5),
            (_("Prevention control"), 5.5),
            (_("Detection control"), 5.5),
        ]
        rows = [
            [
                self._effects_of(x),
                x.chain.special_characteristic,
                self._work_element_of(x),
                x.chain.cause,
                x.chain.prevention,
                x.chain.detection,
                x.chain.justification,
            ]
            for x in self.snapshot.chains
        ]
        return _without_empty_columns([*columns, (_("Justification"), 5.5)], rows)

    def _effects_of(self, state: ChainState) -> str:
        """Each with its level and its own severity, where it has them."""
        effects = [self.snapshot.effects[code] for code in state.chain.effects]
        if not any(x.effect.level or x.now.value is not None for x in effects):
            return state.chain.effect
        return "\n".join(map(self._effect_line, effects))

    def _work_element_of(self, state: ChainState) -> str:
        element = self._elements.get(state.chain.work_element or 0)
        category = element and words.categories(self.kind).get(element.category)
        return "" if element is None else element.name + (f" ({category})" if category else "")

    def _level(self, process: DocumentProcess) -> str:
        level = words.process_levels(self.kind).get(process.level)
        category = words.categories(self.kind).get(process.category)
        return ", ".join(str(each) for each in (level, category) if each)

    def _effect_row(self, state: EffectState, chains: list[str]) -> list[Any]:
        effect, mode = state.effect, state.effect.failure_mode
        return [
            effect.code,
            effect.text,
            self.effect_levels.get(effect.level, ""),
            _severity(state),
            f"{mode} {self._modes[mode]}" if mode and mode in self._modes else "",
            _codes(chains),
        ]

    def _effect_line(self, state: EffectState) -> str:
        level, severity = self.effect_levels.get(state.effect.level), _severity(state)
        text = f"{level}: {state.effect.text}" if level else state.effect.text
        return f"{text} ({SEVERITY}\N{NO-BREAK SPACE}{severity})" if severity else text


def _modes_failing(
    function: DocumentFunction, process: DocumentProcess
) -> list[DocumentFailureMode]:
    """Where there is only one function, a mode need not name it."""
    is_only = len(process.functions) == 1
    named = [x for x in process.failure_modes if is_only or (x.function or 0) == function.id]
    return [mode for mode in named if not mode.deleted]


def _severity(state: EffectState) -> Figure:
    return rating_change(state.before.value, state.now.value)


def _codes(codes: list[str]) -> str:
    return ", ".join(codes) if len(codes) <= MOST_CODES else in_words(codes, MOST_CODES)


def _with_depths(
    processes: list[DocumentProcess], depth: int
) -> Iterator[tuple[int, DocumentProcess]]:
    for process in processes:
        if not process.deleted:
            yield depth, process
            yield from _with_depths(process.processes, depth + 1)
