"""The effects on the AIAG & VDA form. They belong to the mode, not to the cause in their row."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from risk.common.folding import name_key
from risk.common.stated import is_stated
from risk.files.recognition.contents.effect_cells import EffectLine, effect_lines
from risk.files.recognition.contents.records import ChainRecord, EffectRecord, Written
from risk.files.recognition.contents.rows import Row
from risk.files.recognition.contents.severities import worst_of
from risk.files.recognition.layout.columns import PLACEHOLDER
from risk.files.recognition.words.roles import Doubts
from risk.files.recognition.words.vda_form import IN_PLACE_OF_EFFECTS, labelled
from risk.files.recognition.words.written_ratings import numbers_in, ratings_listed
from risk.worksheet.text_lines import joined

# Beside several effects, "3,5" is no decimal.
TIGHT_LIST = re.compile(r"(?:10|[1-9])(?:,(?:10|[1-9]))+")


@dataclass(eq=False)
class EffectBlock:
    """Rows whose chains all have the same effects. On a form of others' making, a mode's rows."""

    rows: list[Row] = field(default_factory=list)
    chains: list[ChainRecord] = field(default_factory=list)


@dataclass
class _Beside:
    """The effects that one cell of severity stands beside."""

    severity: Written | None
    cell: str
    texts: dict[str, None] = field(default_factory=dict)


class EffectReader:
    def __init__(
        self,
        letters: dict[str, str],
        severity_in: Callable[[Row], Written | None],
        labels: dict[str, str],
        sign: int,
        doubts: Doubts,
    ) -> None:
        """`letters` has each role's column, and `labels` the words for the levels."""
        self.letters, self.labels, self.sign, self.doubts = letters, labels, sign, doubts
        self._severity_in = severity_in
        self._records: dict[tuple[str, str, object], EffectRecord] = {}
        self._first_rated: dict[tuple[str, str], Written] = {}
        self._above: _Beside | None = None

    @property
    def effects(self) -> list[EffectRecord]:
        return list(self._records.values())

    def read(self, block: EffectBlock) -> None:
        found: dict[tuple[str, str], EffectRecord] = {}
        # Severities that are the mode's, and no single effect's.
        shared: list[Written] = []
        # From our own workbook, once its references have been cut off.
        given: list[Written] = []
        for beside in self._cells(block):
            for line, severity in self._paired(beside, shared):
                if line.text == IN_PLACE_OF_EFFECTS:
                    given += [severity] if severity else []
                elif is_stated(line.text):
                    self._note(found, EffectRecord(line.text, line.level, severity), beside.cell)
                elif severity:
                    shared.append(severity)
        effects = [self.record(each) for each in self.told_apart(list(found.values()))]
        own = [each.written for each in effects if each.written]
        self._review(block, effects, own, shared)
        self.give(block, effects, given or own + shared)

    def give(self, block: EffectBlock, effects: list[EffectRecord], rated: list[Written]) -> None:
        for chain in block.chains:
            chain.effects, chain.texts["effect"] = effects, joined(x.text for x in effects)
            chain.written.pop("S", None)
            if rated:
                chain.written["S"] = worst_of(rated, self.sign)

    def record(self, new: EffectRecord) -> EffectRecord:
        """One text with two severities is two effects, or some chain's severity would change."""
        place, severity = (name_key(new.text), new.level), new.written
        key = (*place, severity and (severity.ends or severity.text))
        if key not in self._records and severity and severity.ends:
            first = self._first_rated.setdefault(place, severity)
            if first is not severity:
                message = _(
                    "“%(text)s” has severity %(here)s here, and %(there)s in %(cell)s. "
                    "It becomes two effects, which you can merge."
                )
                values = {"text": new.text[:60], "here": severity.text, "there": first.text}
                self.doubts.add(severity.cell, "effect", message % (values | {"cell": first.cell}))
        return self._records.setdefault(key, new)

    def told_apart(self, effects: list[EffectRecord]) -> list[EffectRecord]:
        """A chain cannot have one text twice, so at a further level it keeps its label."""
        texts: dict[str, EffectRecord] = {}
        for effect in sorted(effects, key=lambda each: bool(each.level)):
            if name_key(effect.text) in texts:
                effect.text = labelled(self.labels.get(effect.level, ""), effect.text)
            texts.setdefault(name_key(effect.text), effect)
        return [each for each in effects if texts[name_key(each.text)] is each]

    def severity_in(self, row: Row) -> Written | None:
        severity = self._severity_in(row)
        return None if severity and PLACEHOLDER.fullmatch(severity.text) else severity

    def cell(self, role: str, row: Row) -> str:
        return f"{self.letters.get(role) or self.letters.get('effect', 'A')}{row.index + 1}"

    def _cells(self, block: EffectBlock) -> Iterator[_Beside]:
        cells: list[_Beside] = []
        for row in block.rows:
            above, text = self._above, row.shown("effect")
            if not (cells and "S" in row.merged and "S" not in row.own):
                severity = above.severity if above and "S" in row.dittos else self.severity_in(row)
                cells.append(_Beside(severity, self.cell("effect", row)))
            if above and "effect" in row.dittos:
                cells[-1].texts |= above.texts
            cells[-1].texts |= {text: None} if text else {}
            self._above = cells[-1] if cells[-1].texts else above
        return (each for each in cells if each.texts or each.severity)

    def _paired(
        self, beside: _Beside, shared: list[Written]
    ) -> list[tuple[EffectLine, Written | None]]:
        lines, stated = [x for text in beside.texts for x in effect_lines(text)], beside.severity
        own = [
            Written(beside.cell, x.number, numbers_in(x.number)) if x.number else None
            for x in lines
        ]
        listed = ratings_listed(stated.text) if stated else []
        if stated and len(lines) > 1 and TIGHT_LIST.fullmatch(stated.text):
            listed = stated.text.split(",")
        if stated and listed:
            severities = [Written(stated.cell, text, numbers_in(text)) for text in listed]
            if len(severities) == len(lines) and not any(own):
                return list(zip(lines, severities, strict=True))
            shared += severities
        elif stated and own.count(None) == 1 and self._is_highest(stated, own):
            own[own.index(None)] = stated
        elif stated:
            shared.append(stated)
        return list(zip(lines, own, strict=True))

    def _is_highest(self, severity: Written, others: list[Written | None]) -> bool:
        return worst_of([*filter(None, others), severity], self.sign) is severity

    def _note(
        self, found: dict[tuple[str, str], EffectRecord], new: EffectRecord, cell: str
    ) -> None:
        old = found.setdefault((name_key(new.text), new.level), new)
        both = [each for each in (old.written, new.written) if each]
        if len({each.ends for each in both}) > 1:
            message = _("“%s” has two severities under one failure mode. The worse one counts.")
            self.doubts.add(cell, "severity", message % new.text[:60])
        old.written = worst_of(both, self.sign) if both else None

    def _review(
        self,
        block: EffectBlock,
        effects: list[EffectRecord],
        own: list[Written],
        shared: list[Written],
    ) -> None:
        first, unrated = block.rows[0], [each for each in effects if not each.written]
        if not own and not shared:
            if any("O" in chain.written for chain in block.chains):
                message = _("This failure mode has no severity, so its chains are not ranked.")
                self.doubts.add(self.cell("S", first), "blank", message)
            return
        worst = worst_of(own + shared, self.sign)
        stated = worst_of(shared, self.sign) if shared else worst
        if unrated:
            message = _(
                "The sheet does not say which severity “%(text)s” has. That effect comes in "
                "unrated, and the chains of its failure mode have %(worst)s."
            )
            values = {"text": unrated[0].text[:60], "worst": worst.text[:20]}
            self.doubts.add(self.cell("effect", first), "severity", message % values)
        elif own and stated.ends and stated.ends != worst_of(own, self.sign).ends:
            message = _(
                "The severity here is %(stated)s, but the worst effect of this failure mode has "
                "%(effect)s. Its chains have %(worst)s."
            )
            values = {"stated": stated.text, "effect": worst_of(own, self.sign).text}
            self.doubts.add(stated.cell, "severity", message % (values | {"worst": worst.text}))
        self._review_repeats(block, worst)

    def _review_repeats(self, block: EffectBlock, worst: Written) -> None:
        """A mode that is written out again may have been meant as another one."""
        named = [row for row in block.rows if "failure_mode" in row.own]
        if len(named) < 2 or all(chain.stated_priorities for chain in block.chains):
            return
        starts = {chain.row for chain in block.chains}
        for row in named:
            severity = self.severity_in(row)
            if row.index in starts and severity and severity.ends not in ((), worst.ends):
                message = _(
                    "On this form each cause has the worst severity of its failure mode, %s, "
                    "and not the one in its row."
                )
                self.doubts.add(severity.cell, "severity", message % worst.text[:20])
                return
