"""The effects in our own AIAG & VDA workbook, where codes say which record each cell shows."""

from collections import defaultdict

from django.utils.translation import gettext as _

from risk.common.folding import name_key
from risk.files.recognition.contents.effect_cells import without_label
from risk.files.recognition.contents.form_effects import EffectBlock, EffectReader
from risk.files.recognition.contents.records import EffectRecord, Written
from risk.files.recognition.contents.references import References
from risk.files.recognition.contents.rows import Row
from risk.files.recognition.contents.severities import worst_of
from risk.files.recognition.words.vda_form import OF_CAUSES, OF_CHAIN, OF_EFFECT, labelled
from risk.worksheet.text_lines import joined, lines_in


class OwnEffects:
    def __init__(
        self, reader: EffectReader, references: References, blocks: list[EffectBlock]
    ) -> None:
        self.reader, self.blocks, self.known = reader, blocks, references.effects
        self.rows = [row for block in blocks for row in block.rows]
        self.modes = {chain.mode.code for block in blocks for chain in block.chains}
        self.shown = {
            code: name_key(labelled(reader.labels.get(each.level, ""), each.text))
            for code, each in self.known.items()
        }
        self.by_text: dict[str, list[EffectRecord]] = defaultdict(list)
        for code, effect in self.known.items():
            self.by_text[self.shown[code]].append(effect)
        self.unedited = {
            code
            for row in self.rows
            for code in _codes(row)
            if self.shown.get(code) in lines_in(row.own.get("effect", ""))
        }
        self.stated: dict[EffectRecord, list[Written]] = defaultdict(list)

    def read(self) -> None:
        rates_effects = any(row.own.get("severity_of") == OF_EFFECT for row in self.rows)
        listed = {}
        for block in self.blocks:
            mark = block.rows[0].own.get("severity_of")
            if mark == OF_CHAIN or not (mark or rates_effects):
                self._read_plain(block)
            else:
                listed[block] = self._listed(block)
        for effect, severities in self.stated.items():
            self._settle(effect, severities)
        for block, (effects, given, loose) in listed.items():
            passed = [each.written for each in effects if each.written]
            self.reader.give(block, effects, given or passed + loose)

    def _read_plain(self, block: EffectBlock) -> None:
        """Its effects are lines in one cell, and each chain has a severity of its own."""
        text = joined(row.own.get("effect", "") for row in block.rows)
        codes = {self.shown.get(code): code for row in block.rows for code in _codes(row)}
        has_levels = not self.known or any(self.known[x].level for k, x in codes.items() if k)
        effects = {}
        for key, line in lines_in(text).items():
            if key in codes:
                effect = self.known[codes[key]]
            else:
                effect = self._without_code(line, None, has_levels=has_levels)
            effects[name_key(effect.text)] = effect
        if any(each.level for each in effects.values()):
            text = joined(each.text for each in effects.values())
        above = None
        for chain in block.chains:
            chain.effects, chain.texts["effect"] = list(effects.values()), text
            if above and not chain.is_literal:
                chain.written.setdefault("S", above)
            above = chain.written.get("S")

    def _listed(
        self, block: EffectBlock
    ) -> tuple[list[EffectRecord], list[Written], list[Written]]:
        """Its effects, what was given to its chains in their place, and any other severities."""
        effects, given, loose = dict[str, EffectRecord](), list[Written](), list[Written]()
        for row in block.rows:
            severity = self.reader.severity_in(row) if "S" in row.own else None
            lines = list(lines_in(row.own.get("effect", "")).values())
            if row.own.get("severity_of") == OF_CAUSES:
                given += [severity] if severity else []
                continue
            if len(lines) > 1:
                message = _(
                    "This cell has several effects and one severity, so a new one comes in "
                    "unrated. Give each effect a row of its own."
                )
                self.reader.doubts.add(self.reader.cell("effect", row), "severity", message)
            shown = self.shown.get(row.own.get("effect_code", ""))
            rated = [line for line in lines if len(lines) == 1 or name_key(line) == shown]
            loose += [severity] if severity and not rated else []
            for line in lines:
                effect = self._effect(row, line, severity if line in rated else None, len(lines))
                effects.setdefault(name_key(effect.text), effect)
        return list(effects.values()), given, loose

    def _effect(self, row: Row, line: str, severity: Written | None, count: int) -> EffectRecord:
        code = row.own.get("effect_code", "")
        effect = self.known.get(code)
        if effect and name_key(line) != self.shown[code]:
            if count > 1 or code in self.unedited or name_key(line) in self.by_text:
                effect = None
            else:
                # Every cell that showed it was typed over, so it was reworded.
                typed = without_label(line)
                effect.text, effect.level = typed.text, typed.level
                self.unedited.add(code)
                self.by_text[name_key(line)].append(effect)
        if effect is None:
            return self._without_code(line, severity, has_levels=True)
        self.stated[effect] += [severity] if severity else []
        return effect

    def _without_code(
        self, line: str, severity: Written | None, *, has_levels: bool
    ) -> EffectRecord:
        for effect in self.by_text.get(name_key(line), []):
            if severity is None or (effect.written and effect.written.ends == severity.ends):
                self.stated[effect] += [severity] if severity else []
                return effect
        typed = without_label(line)
        text, level = (typed.text, typed.level) if has_levels else (line, "")
        return self.reader.record(EffectRecord(text, level, severity))

    def _settle(self, effect: EffectRecord, severities: list[Written]) -> None:
        """An effect stands beside each mode that has it. Changing one of those cells rates it."""
        was, doubts = effect.written, self.reader.doubts
        changed = [each for each in severities if not (was and each.ends == was.ends)]
        if changed and effect.failure_mode in self.modes:
            message = _(
                "This effect is failure mode %s, and has its worst severity. Change it there."
            )
            doubts.add(changed[0].cell, "left_out", message % effect.failure_mode)
        elif severities:
            effect.written = worst_of(changed or severities, self.reader.sign)
            if len({each.ends for each in changed}) > 1:
                message = _("Effect %s was given different severities. The worst one counts.")
                doubts.add(effect.written.cell, "severity", message % effect.code)


def _codes(row: Row) -> list[str]:
    return row.own.get("effect_code", "").splitlines()
