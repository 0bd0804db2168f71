"""Puts written numbers on their scales. What does not fit is named, and kept as a note."""

from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from risk.common.numbers import plain
from risk.common.written_values import looks_like_day
from risk.files.recognition.contents.records import ChainRecord, Contents, EffectRecord, Written
from risk.files.recognition.contents.rows import error_in_words
from risk.files.recognition.words.written_ratings import is_no_rating
from risk.files.tables.cells import is_error
from risk.scales.criteria import CriterionFacts


def place_values(contents: Contents) -> None:
    placers = {each.key: _Placer(each, contents) for each in contents.criteria}
    if not any(x.ends for chain in contents.chains for x in chain.written.values()):
        # In a sheet with no ratings yet, "not rated" is no news.
        for chain in contents.chains:
            chain.written = {k: x for k, x in chain.written.items() if not is_no_rating(x.text)}
    for chain in contents.chains:
        pairs = [(chain.written, chain.values), (chain.written_achieved, chain.achieved)]
        for written, values in [*pairs, *((x.written, x.expected) for x in chain.actions)]:
            for key, each in written.items():
                if key in placers and (value := placers[key].place(each, chain)) is not None:
                    values[key] = value
    if "S" in placers:
        _place_effects(contents, placers["S"])


def _place_effects(contents: Contents, placer: "_Placer") -> None:
    users = {effect: chain for chain in reversed(contents.chains) for effect in chain.effects}
    for effect in contents.effects:
        chain = users.get(effect)
        effect.value, effect.achieved = (
            each and placer.place(each, chain) for each in (effect.written, effect.written_achieved)
        )
    # The severity that cannot be read may be the worst, so the others must not stand in for it.
    unrated: dict[EffectRecord, EffectRecord] = {}
    for chain in contents.chains:
        if "S" in chain.written and "S" not in chain.values:
            for effect in [each for each in chain.effects if each.value is not None]:
                unrated.setdefault(effect, EffectRecord(effect.text, effect.level))
                chain.add_text("notes", f"{effect.text[:200]}: {effect.value}")
            chain.effects = [unrated.get(each, each) for each in chain.effects]
    used = {effect for chain in contents.chains for effect in chain.effects}
    listed = [*contents.effects, *unrated.values()]
    contents.effects = [each for each in listed if each in used or each.code]


class _Placer:
    def __init__(self, criterion: CriterionFacts, contents: Contents) -> None:
        self.criterion, self.doubts = criterion, contents.doubts
        terms = criterion.scale.current.terms if criterion.scale else []
        self.levels = [plain(term.value) for term in terms]
        self.exact = cache(self._exact)
        self.named: set[str] = set()

    def place(self, written: Written, chain: ChainRecord | None) -> Any:
        if written.ends and not self.levels:
            return written.ends[0]
        value = self.exact(written.ends)
        if value is not None:
            return value
        number, text, levels = written.number, written.text[:60], self.levels
        outcome = _("It is kept as a note, and the chain has no value there.")
        if is_error(text):
            code, message = "error_cell", error_in_words(text)
        elif number is None and looks_like_day(text):
            code, message = "date_as_rating", _("This is a date, %s, and no rating.") % text
        elif number is None:
            code, message = "not_a_number", _("“%s” is no number.") % text
        elif levels[0] <= written.ends[0] and written.ends[-1] <= levels[-1]:
            higher = self.criterion.riskier == "higher"
            value = (
                min(x for x in levels if x >= number)
                if higher
                else max(x for x in levels if x <= number)
            )
            code, message = "rounded", _("%s lies between two levels.") % text
            outcome = _("It counts as the riskier, %s.") % value
        else:
            code = "off_scale"
            values = {"text": text, "low": levels[0], "high": levels[-1]}
            message = _("%(text)s is not on the scale from %(low)s to %(high)s.") % values
        if chain and written.cell:
            chain.add_text("notes", f"{self.criterion.name} ({written.cell}): {written.text}")
        if written.cell and written.cell not in self.named:
            self.named.add(written.cell)
            self.doubts.add(written.cell, code, f"{message} {outcome}")
        return value

    def _exact(self, ends: tuple[float, ...]) -> Any:
        """A number midway between two levels is the range of those two, which counts the same."""
        if ends and all(end in self.levels for end in ends):
            return plain(ends[0]) if ends[0] == ends[-1] else [plain(end) for end in ends]
        if len(ends) != 1:
            return None
        pairs = [[x, y] for x in self.levels for y in self.levels if x < y and x + y == 2 * ends[0]]
        return pairs[-1] if pairs else None
