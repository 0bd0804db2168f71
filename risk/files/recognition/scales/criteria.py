"""The criteria of a sheet, with the scale that each is rated on."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.utils.text import slugify
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.folding import folded, name_key, squashed
from risk.common.numbers import plain
from risk.common.shapes import parse
from risk.common.written_values import looks_like_day
from risk.files.recognition.contents.records import ChainRecord
from risk.files.recognition.contents.rows import Row
from risk.files.recognition.layout.columns import Column
from risk.files.recognition.layout.layout import VALUE_ROLES, Layout
from risk.files.recognition.scales.direction import falling_detection, falling_legend
from risk.files.recognition.scales.legends import numbers_of_words, says_one_is_worst
from risk.files.recognition.words.roles import (
    CLASSIC_KEYS,
    MEASURED_ROLES,
    ROLES,
    Doubts,
    ImportOptions,
)
from risk.files.recognition.words.written_ratings import (
    is_no_rating,
    ladder_for,
    numbers_in,
    rank_of,
    ratings_listed,
)
from risk.files.tables.cells import Sheet, is_error
from risk.scales.built_in import CLASSIC, built_in_scale
from risk.scales.criteria import CriterionFacts
from risk.scales.definitions import ScaleDefinition, ScaleHistory

UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]{1,30})[)\]]")
SIZE_IN_HEADING = re.compile(r"(?<!\d)1\s*(?:-|–|to|bis|à|a|~|\.\.\.?)\s*(\d{1,3})(?!\d)")
MOST_WORDS = 40


@dataclass
class Words:
    """The words that a column rates in, as written, and their numbers where these are known."""

    written: dict[str, str] = field(default_factory=dict)
    numbers: dict[str, float] = field(default_factory=dict)
    # The number of levels, if the words are those of a known ladder.
    size: int = 0


class CriteriaReader:
    def __init__(
        self,
        layout: Layout,
        rows: list[Row],
        sheets: list[Sheet],
        options: ImportOptions,
        known: list[CriterionFacts] | None,
        doubts: Doubts,
    ) -> None:
        """`known` has the criteria of the study that the sheet goes into, if there is one."""
        self.layout, self.options, self.doubts, self.sheets = layout, options, doubts, sheets
        self.known = None if known is None else {each.key: each for each in known}
        self.keys = self._keys(rows)
        self.words = {key: self._words(key, rows) for key in CLASSIC_KEYS if layout.holder(key)}
        self._number_the_words()
        self.is_mirrored = self._one_is_worst(rows)

    def _keys(self, rows: list[Row]) -> dict[Column, str]:
        keys: dict[Column, str] = {}
        by_name = {name_key(each.name): key for key, each in (self.known or {}).items()}
        by_name = {name_key(key): key for key in self.known or {}} | by_name
        rated = {key for row in rows for key in CLASSIC_KEYS if key in row.own}
        is_chosen = "D" in self.options.mapping.values()
        for column in self.layout.holders(*VALUE_ROLES):
            if column.role == "D" and rated == {"S", "O"} and not (column.tag or is_chosen):
                if self.known is None:
                    message = _("No row has a detection rating, so the risk is S × O.")
                    self.doubts.add(column.letter, "no_detection", message)
                continue
            name = _name_and_unit(column)[0]
            stem = slugify(folded(name))[:30].strip("-") or f"criterion-{column.letter.lower()}"
            key = column.tag.key if column.tag else by_name.get(name_key(name), stem)
            key = column.role if column.role in CLASSIC_KEYS else key
            keys[column] = (
                f"{key}-{column.letter.lower()}" if key in (*keys.values(), "rpn") else key
            )
        limits.check_count(len(keys), limits.CRITERIA, _("criteria"), "file")
        return keys

    def _words(self, key: str, rows: list[Row]) -> Words:
        texts = {row.own[key] for row in rows if key in row.own}
        wordy = sorted(
            text
            for text in texts
            if len(text) < 60
            and not (numbers_in(text) or is_error(text) or looks_like_day(text))
            and not is_no_rating(text)
            and not (key == "S" and ratings_listed(text))
        )
        given = {squashed(word): x for word, x in self.options.words.get(key, {}).items()}  # type: ignore[call-overload]
        return Words({squashed(text): text for text in wordy[: MOST_WORDS + 1]}, given)

    def _number_the_words(self) -> None:
        open_ones = {
            key: words
            for key, words in self.words.items()
            if words.written.keys() - words.numbers.keys()
            and not self.layout.holders(key)[0].is_numeric
        }
        used = {word for each in open_ones.values() for word in each.written}
        if len(used) == 1 < len(open_ones) == len(self.words) and rank_of(min(used)) is None:
            return  # One word in every cell, such as "later", tells no chain from another.
        sizes = {len(ladder_for(key, x.written) or []) for key, x in open_ones.items()}
        for key, words in open_ones.items():
            column = self.layout.holders(key)[0]
            found = self._labels_in_study(key, words) or numbers_of_words(
                self.sheets, self.layout, key, words.written
            )
            if not found and self.known is None and not words.numbers:
                ladder = ladder_for(key, words.written, five=5 in sizes) or []
                found = {word: n for n, level in enumerate(ladder, start=1) for word in level}
                words.size = len(ladder)
            words.numbers = found | words.numbers
            if lacking := [
                text for word, text in words.written.items() if word not in words.numbers
            ]:
                message = _(
                    "%(name)s is given in words. Say which number each stands for: %(words)s."
                )
                values = {"name": ROLES[key], "words": ", ".join(lacking[:12])}
                self.doubts.add(column.letter, "words", message % values, blocks=True)
                continue
            pairs = sorted((words.numbers[word], text) for word, text in words.written.items())
            read_as = ", ".join(f"{text} = {plain(number)}" for number, text in pairs)
            message = _("The words were read as %s.") % read_as
            if key == "D" and words.size:
                message += " " + _("A failure that is easy to detect has a low number.")
            self.doubts.add(column.letter, "words", message)

    def _labels_in_study(self, key: str, words: Words) -> dict[str, float]:
        scale = self.known[key].scale if self.known and key in self.known else None
        labels = {squashed(term.label): term.value for term in scale.current.terms} if scale else {}
        return labels if words.written.keys() <= labels.keys() else {}

    def _one_is_worst(self, rows: list[Row]) -> bool:
        severity = self.layout.holder("S")
        if self.known is not None:
            return "S" in self.known and self.known["S"].riskier == "lower"
        if self.options.worst or severity is None or severity.tag or self.words["S"].size:
            return self.options.worst == "lowest"
        cell = says_one_is_worst(self.sheets, self.layout.grid.sheet, severity)
        table_rows, detection = {row.index for row in rows}, self.layout.holder("D")
        if cell:
            message = _("By this, 1 is the worst rating. So low ratings rank first, on all scales.")
            self.doubts.add(cell, "direction", message)
        elif legend := falling_legend(self.sheets, self.layout, table_rows):
            message = _("By this legend, 1 may be the worst rating. Say which end is the worst.")
            self.doubts.add(legend, "direction", message, blocks=bool(severity.numbers))
        elif detection and (legend := falling_detection(self.sheets, self.layout, table_rows)):
            message = _(
                "By this, a failure that is easy to detect has a high number, so it would rank as "
                "riskier. Turn that column's ratings and its legend round in the sheet, or say "
                "that the highest rating is the worst to take them as they stand."
            )
            self.doubts.add(legend, "direction", message, blocks=bool(detection.numbers))
        return bool(cell)

    def criteria(self, chains: list[ChainRecord], kind: str) -> list[CriterionFacts]:
        used = {key: _numbers_used(chains, key) for key in self.keys.values()}
        if self.known is not None:
            facts = [self._known_or_new(column, used) for column in self.keys if self._fits(column)]
            # With no column of its own, severity may stand in the cells of the effects.
            is_inside = "S" in self.known and "S" not in used and _numbers_used(chains, "S")
            return [self.known["S"], *facts] if is_inside else facts
        size = self._shared_size({"S": _numbers_used(chains, "S")} | used)
        facts = [self._facts(column, used[key], size, kind) for column, key in self.keys.items()]
        if not self.layout.is_own and not self.layout.holders(*MEASURED_ROLES, "rated"):
            lacking = [
                k for k in CLASSIC_KEYS if k not in used and (k != "D" or not any(used.values()))
            ]
            facts += [_rated(key, "", range(1, size + 1), "higher", kind, {}) for key in lacking]
        if self.layout.is_own:
            return facts
        return sorted(facts, key=lambda each: (*CLASSIC_KEYS, each.key).index(each.key))

    def _fits(self, column: Column) -> bool:
        assert self.known is not None
        fits = self.keys[column] in self.known or column.role.startswith("measured")
        if not fits:
            message = _("The study has no such rated criterion, so this column is left out.")
            self.doubts.add(column.letter, "left_out", message)
        return fits

    def _known_or_new(self, column: Column, used: dict[str, list[float]]) -> CriterionFacts:
        key = self.keys[column]
        known = (self.known or {}).get(key) or self._facts(column, used[key], 0, "")
        values = [term.value for term in known.scale.current.terms] if known.scale else None
        if column.tag and (column.tag.values, column.tag.riskier) != (values, known.riskier):
            message = _("This column is on another scale than the study's %s.") % known.name
            self.doubts.add(column.letter, "scale", message, blocks=True)
        return known

    def _shared_size(self, used: dict[str, list[float]]) -> int:
        if isinstance(self.options.scale, int):
            return self.options.scale
        if self.layout.is_form and self.layout.holder("priority"):
            return 10  # Action priority is defined on no other scale.
        columns = [c for c in self.layout.holders(*CLASSIC_KEYS) if c in self.keys and not c.tag]
        columns = [c for c in columns if not self.words[c.role].size and not _size_in(c)]
        keys = [column.role for column in columns] + ["S"] * (not self.layout.holder("S"))
        top = max((x for key in keys for x in used.get(key, ()) if x > 0), default=10)
        if top <= 5 and not self.options.scale:
            message = _("No rating is above %s, so the scales are taken to run from 1 to 5.")
            self.doubts.add("", "scale", message % plain(top))
        return 5 if top <= 5 else 10

    def _facts(self, column: Column, used: list[float], size: int, kind: str) -> CriterionFacts:
        key, tag = self.keys[column], column.tag
        if column.role.startswith("measured"):
            riskier = "lower" if column.role == "measured_lower" else "higher"
            return CriterionFacts(key, *_name_and_unit(column), riskier, None)
        if tag and tag.values:
            return _rated(key, tag.name[:200], tag.values, tag.riskier, kind, {})
        words, name = self.words.get(key, Words()), "" if key in CLASSIC else column.title[:200]
        if not isinstance(self.options.scale, int):
            size = words.size or _size_in(column) or size
        values: Iterable[float] = range(1, size + 1)
        distinct = sorted(x for x in set(used) if 0 < x <= 1e6)
        outside = [x for x in used if 0 < x < 1 or x > size]
        # One odd number, however often it is repeated, is more likely a slip.
        is_uneven = len(set(outside)) > 1 and len(outside) > len(used) / 7
        is_uneven = is_uneven and not self.options.scale and size == 10
        if (is_uneven or self.options.scale == "values") and 1 < len(
            distinct
        ) <= limits.SCALE_LEVELS:
            values = distinct
            if is_uneven:
                message = _(
                    "These ratings are not from 1 to 10. Their scale has the numbers in use."
                )
                self.doubts.add(column.letter, "scale", message)
        labels = {words.numbers[x]: text for x, text in words.written.items() if x in words.numbers}
        return _rated(key, name, values, "lower" if self.is_mirrored else "higher", kind, labels)


def _numbers_used(chains: list[ChainRecord], key: str) -> list[float]:
    sets = (
        each
        for chain in chains
        for each in (chain.written, chain.written_achieved, *(x.written for x in chain.actions))
    )
    return [end for each in sets if key in each for end in each[key].ends]


def _size_in(column: Column) -> int:
    match = SIZE_IN_HEADING.search(column.title)
    return int(match[1]) if match and 1 < int(match[1]) <= limits.SCALE_LEVELS else 0


def _name_and_unit(column: Column) -> tuple[str, str]:
    if column.tag:
        return column.tag.name[:200], column.tag.unit[:200]
    match = UNIT.fullmatch(column.title)
    name, unit = match.groups() if match else (column.title, "")
    return name[:200] or _("Column %s") % column.letter, unit


def _rated(
    key: str, name: str, numbers: Iterable[float], riskier: str, kind: str, labels: dict[float, str]
) -> CriterionFacts:
    values, name = list(numbers), name or CLASSIC[key].title()
    is_usual = values in (list(range(1, 6)), list(range(1, 11)))
    # The built-in words would contradict the sheet's own, or a scale that runs the other way.
    if key in CLASSIC and is_usual and riskier == "higher" and not labels:
        scale = built_in_scale(f"{CLASSIC[key]}-{len(values)}", kind)
    else:
        terms = [
            {
                "key": str(plain(value)),
                "label": labels.get(value, str(plain(value))),
                "value": value,
            }
            | {"fuzzy": [values[max(i - 1, 0)], value, values[min(i + 1, len(values) - 1)]]}
            for i, value in enumerate(values)
        ]
        scale = parse(ScaleDefinition, {"key": f"own-{key}"[:40], "name": name, "terms": terms})
    return CriterionFacts(key, name, "", riskier, ScaleHistory([scale]))
