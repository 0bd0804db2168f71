"""Rows of the AIAG & VDA form become chains: one for each cause, with all its mode's effects."""

from django.utils.translation import gettext as _

from risk.common.folding import name_key
from risk.files.recognition.contents.chains import ChainReader
from risk.files.recognition.contents.form_effects import EffectBlock, EffectReader
from risk.files.recognition.contents.form_structure import FormStructure
from risk.files.recognition.contents.own_effects import OwnEffects
from risk.files.recognition.contents.records import ChainRecord, Contents, ModeRecord
from risk.files.recognition.contents.references import References
from risk.files.recognition.contents.rows import FAILURE_ROLES, Row, left_out
from risk.files.recognition.contents.structure import STRUCTURE_ROLES
from risk.files.recognition.words.roles import ROLES
from risk.files.recognition.words.vda_form import CODE_ROLES, DESIGN_LABELS, PROCESS_LABELS
from risk.worksheet.words import is_design

PLACE_ROLES = frozenset({*STRUCTURE_ROLES, *CODE_ROLES.values(), "category", "code"})
CAUSE_ROLES = ("cause", "prevention", "detection", "O", "D")


class FormReader(ChainReader):
    structure: FormStructure

    def read_form(self, references: References, kind: str) -> Contents:
        self.references = references
        self.labels = DESIGN_LABELS if is_design(kind) else PROCESS_LABELS
        self.structure = FormStructure(
            self.layout, self.rows, references, is_design=is_design(kind)
        )
        self.effect_blocks: list[EffectBlock] = []
        self._by_mode: dict[ModeRecord, EffectBlock] = {}
        self._by_cause: dict[tuple[object, ...], tuple[ChainRecord, set[str]]] = {}
        return self.read()

    def _take(self, row: Row) -> None:
        structure, last = self.structure, self.last
        structure.follow(row)
        above = last if last and last.mode is structure.mode else None
        if above and not row.is_literal and self._completes(row, above):
            self._complete(row, above)
            self._place_cause(above)
        elif self._starts_chain(row, above):
            if not self._repeats_a_cause(row):
                self._start(row)
        elif above and row.is_literal:
            self._take_actions(row, row.own, above)
            self._custom_cells(row, above)
        elif above:
            self._carry_on(row, above)
        else:
            if row.own.keys() - PLACE_ROLES:
                left_out(self.doubts, row.index, self.layout.grid.own_texts(row.index))
            return
        assert structure.mode is not None
        self._by_mode[structure.mode].rows.append(row)

    def _completes(self, row: Row, above: ChainRecord) -> bool:
        """The mode had a row to itself, or the cause has its ratings on the next."""
        has_cause = bool(above.texts.get("cause"))
        return (
            not (above.is_literal or above.written.keys() - {"S"} or self._is_new_mode(row, above))
            and bool(row.own.keys() & {"cause", "O"})
            and not ("cause" in row.own and has_cause)
        )

    def _is_new_mode(self, row: Row, above: ChainRecord) -> bool:
        return name_key(row.own.get("failure_mode", above.mode.name)) != name_key(above.mode.name)

    def _starts_chain(self, row: Row, above: ChainRecord | None) -> bool:
        own = row.own
        if row.is_literal and ("mode_code" in own or ("code" in own and not above)):
            return True
        if above is None:
            return bool(own.keys() & FAILURE_ROLES or row.has_values)
        return bool(
            own.keys() & {"cause", "O", "D"}
            or row.dittos & {"O", "D"}
            or any(column in self.keys for column in row.separate)
            or self._is_new_mode(row, above)
            or (self.layout.is_own and own.get("code", above.code) != above.code)
        )

    def _repeats_a_cause(self, row: Row) -> bool:
        """A database's export has a row for every pair of an effect and a cause."""
        if self.layout.is_own or "cause" not in row.own:
            return False
        self.structure.mode_of(row, mode_above=self.last.mode if self.last else None)
        chain, effects = self._by_cause.get(self._cause_key(row), (None, set()))
        if chain is None or row.shown("effect") in {"", *effects}:
            return False
        effects.add(row.shown("effect"))
        had = len(chain.actions)
        self._carry_on(row, chain)
        known = {each.description for each in chain.actions[:had]}
        chain.actions[had:] = [x for x in chain.actions[had:] if x.description not in known]
        return True

    def _cause_key(self, row: Row) -> tuple[object, ...]:
        return self.structure.mode, self.structure.element, *map(row.shown, CAUSE_ROLES)

    def _start(self, row: Row) -> None:
        super()._start(row)
        chain = self.contents.chains[-1]
        mode, is_first = chain.mode, chain.mode not in self._by_mode
        # Our own workbook repeats a mode for its chains that have other effects.
        if is_first or (self.layout.is_own and row.own.keys() & {"mode_code", "failure_mode"}):
            self._by_mode[mode] = EffectBlock()
            self.effect_blocks.append(self._by_mode[mode])
        if is_first:
            mode.function = self.structure.function_named("process", ("mode", mode.code))
        self._by_mode[mode].chains.append(chain)
        self._place_cause(chain)
        for role in self.structure.homeless_functions(row):
            chain.add_text("notes", f"{ROLES[role]}: {row.own[role]}")
        chain.caused_by = self.references.caused_by.get(chain.code, "")
        if not self.layout.is_own:
            self._by_cause[self._cause_key(row)] = chain, {row.shown("effect")}

    def _place_cause(self, chain: ChainRecord) -> None:
        element = self.structure.element
        if element and element.parent is chain.mode.process:
            chain.work_element = element
            chain.element_function = self.structure.function_named("element", ("chain", chain.code))

    def _inherit(self, row: Row, chain: ChainRecord, is_new_mode: bool) -> None:
        """Nothing yet: effects and severities are known only once all of a mode's rows are."""

    def _settle_severities(self) -> None:
        reader = EffectReader(
            self.letters,
            lambda row: self._written(row, "S", "S"),
            self.labels,
            self.sign,
            self.doubts,
        )
        if self.layout.is_own:
            OwnEffects(reader, self.references, self.effect_blocks).read()
        else:
            for block in self.effect_blocks:
                reader.read(block)
                if block.chains[0].written and not block.chains[0].mode.name:
                    message = _(
                        "These causes stand under no failure mode, and have only the severity "
                        "beside them. Name the mode in its first row."
                    )
                    self.doubts.add(reader.cell("failure_mode", block.rows[0]), "blank", message)
        self.contents.effects = [*self.references.effects.values(), *reader.effects]
