"""Legends by which a scale may run the other way, without saying that 1 is the worst."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterator
from itertools import pairwise
from typing import NamedTuple

from risk.common.folding import squashed
from risk.files.recognition.layout.grid import edge_texts
from risk.files.recognition.layout.layout import Layout
from risk.files.recognition.words.vocabulary import concepts_in, words
from risk.files.recognition.words.written_ratings import rank_of
from risk.files.tables.cells import Sheet, address

LEVEL = re.compile(r"(?<![\w.,])(\d{1,2})\s*(?:[=:–.)-]|is\b|\(|\s)\s*([^\W\d][^\d,;()\n]*)")
RATINGS = frozenset({"severity", "occurrence", "detection"})
DETECTED = re.compile(r"(?i) (?:to |be |zu )?(?:detect|find|found|caught|entdeck|erkenn)\w*")
# Under such a title, "1 = never" is the usual way.
ESCAPE = re.compile(r"(?i)\b(?:non|not\b|nicht|un(?:de|ent)|escap|miss)")

Texts = dict[tuple[int, int], str]
Ranker = Callable[[str], float | None]


class Legend(NamedTuple):
    cell: str
    # The nearest first.
    titles: list[str]
    # By number: from 0 for the least risky word to 1 for the riskiest.
    ranks: dict[int, float]

    @property
    def subject(self) -> frozenset[str]:
        for title in self.titles:
            if "priorit" in squashed(title):
                return frozenset({"priority"})
            if named := concepts_in(title) & RATINGS:
                return named
        return frozenset()

    def runs(self, sign: int) -> bool:
        ranks = [sign * self.ranks[number] for number in sorted(self.ranks)]
        return ranks[0] < ranks[-1] and all(a <= b for a, b in pairwise(ranks))


def falling_legend(sheets: list[Sheet], layout: Layout, table_rows: Container[int]) -> str:
    """The address of a legend on which 1 is high. For detection that is the usual way."""
    legends = _legends_from_one(sheets, layout, table_rows, _rank)
    legends = [x for x in legends if x.subject not in ({"priority"}, {"detection"})]
    # Beside a rising legend, a falling one without a title is that of detection.
    is_explained = layout.holder("D") and any(each.runs(1) for each in legends)
    falling = (x for x in legends if x.runs(-1) and (x.subject or not is_explained))
    return next((each.cell for each in falling), "")


def falling_detection(sheets: list[Sheet], layout: Layout, table_rows: Container[int]) -> str:
    """The address of a heading or legend by which a failure that is never found is rated 1."""
    for each in _legends_from_one(sheets, layout, table_rows, _rank_of_detection):
        if each.subject == {"detection"} and each.runs(-1):
            title = next(x for x in each.titles if concepts_in(x) & RATINGS)
            if not ESCAPE.search(LEVEL.sub("", title)):
                return each.cell
    return ""


def _legends_from_one(
    sheets: list[Sheet], layout: Layout, table_rows: Container[int], rank_in: Ranker
) -> list[Legend]:
    legends: list[Legend] = []
    for sheet in sheets:
        texts, prefix = edge_texts(sheet), f"{sheet.name}!"
        if sheet is layout.grid.sheet:
            used = {column.index for column in layout.columns if column.role != "ignore"}
            texts = {k: x for k, x in texts.items() if k[0] not in table_rows or k[1] not in used}
            prefix = ""
        legends += _legends(texts, prefix, rank_in)
    return [x for x in legends if len(x.ranks) > 1 and min(x.ranks) == 1]


def _legends(texts: Texts, prefix: str, rank_in: Ranker) -> Iterator[Legend]:
    """In one cell, in a column of cells such as "1 = High", or as numbers beside their words."""
    runs: dict[tuple[int, int, int], dict[int, float]] = defaultdict(dict)
    starts: dict[tuple[int, int, int], int] = {}
    for (row, column), text in texts.items():
        inline = {
            int(n): x for n, said in LEVEL.findall(text[:500]) if (x := rank_in(said)) is not None
        }
        if len(inline) > 1:
            near = [texts.get(place, "") for place in ((row, column - 1), (row - 1, column))]
            yield Legend(prefix + address(row, column), [text[:150], *near], inline)
            continue
        levels = {0: inline} if inline else {}
        for side in (-1, 1) if text.isdecimal() and len(text) < 3 else ():
            if (rank := rank_in(texts.get((row, column + side), ""))) is not None:
                levels[side] = {int(text): rank}
        for side, level in levels.items():
            above = (starts.get((row - up, column, side)) for up in (1, 2, 3))
            start = starts[row, column, side] = next((x for x in above if x is not None), row)
            if level.keys() & runs[start, column, side].keys():
                start = starts[row, column, side] = row
            runs[start, column, side] |= level
    for (start, column, side), ranks in runs.items():
        places = [(start - up, column + n) for up in (1, 2, 3) for n in (side, 0, -1)]
        places += [(start, column + min(side, 0) - 1)]
        titles = [texts[place] for place in places if place in texts]
        yield Legend(prefix + address(start, column), [*titles, prefix], ranks)


def _rank(text: str) -> float | None:
    word = squashed(text[:40])
    return 0 if word in words("good") else 1 if word in words("bad") else rank_of(text)


def _rank_of_detection(text: str) -> float | None:
    """Not by "high" and "low", which may be said of the chance to detect or of the risk."""
    said = squashed(DETECTED.sub("", text[:40]))
    return 0 if said in words("found") else 1 if said in words("not_found") else None
