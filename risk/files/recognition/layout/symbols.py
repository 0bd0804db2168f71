"""Headings that the workbook itself explains, as "Dm = Severity of the damage" does."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from risk.files.recognition.layout.columns import Column
from risk.files.recognition.layout.grid import Grid, edge_texts
from risk.files.recognition.layout.header import CORE, Header
from risk.files.recognition.words.roles import Doubts
from risk.files.recognition.words.vocabulary import concepts_in, outside_brackets
from risk.files.tables.cells import Sheet, address

DEFINITION = re.compile(
    r"(?<!\w)(\w{1,12})\s*(?:[=:：]|\s[-–]\s)\s*([^\W\d][^=:：;,\n]{2,80})(?![^;,\n])"
)
FIGURES = frozenset({"severity", "occurrence", "detection", "rpn", "risk"})
USUAL_LETTERS = {"S": {"severity"}, "O": {"occurrence"}, "D": {"detection"}}


class Definition(NamedTuple):
    cell: str
    symbol: str
    meaning: str


def explain_symbols(
    columns: list[Column], grid: Grid, header: Header, sheets: Sequence[Sheet], doubts: Doubts
) -> None:
    """Gives a column whose heading says nothing the concepts of the words that explain it."""
    unknown = [c for c in columns if c.title and not (c.role or concepts_in(c.title))]
    if not unknown:
        return
    symbols, titles = {_symbol(c) for c in unknown}, {c.title for c in columns}
    found = [
        each
        for sheet in [grid.sheet, *(x for x in sheets if x is not grid.sheet)]
        for each in _definitions(sheet, "" if sheet is grid.sheet else f"{sheet.name}!", symbols)
        if each.meaning not in titles
    ]
    headed = {concept for column in columns for concept in column.concepts}
    for column in unknown:
        beneath = [
            Definition(address(row, column.index), "", text)
            for row in header.explaining
            if (text := grid.own_texts(row).get(column.index)) and not _lead(text) & headed
        ]
        for each in [*(x for x in found if x.symbol == _symbol(column)), *beneath]:
            concepts = _lead(each.meaning) & (FIGURES if column.is_numeric else CORE)
            if concepts and concepts != USUAL_LETTERS.get(column.initial):
                column.concepts, column.initial = concepts, ""
                message = _("By %(cell)s, the heading “%(symbol)s” means “%(meaning)s”.")
                values = each._asdict() | {"symbol": column.title, "meaning": each.meaning[:80]}
                doubts.add(column.letter, "mapping", message % values)
            if concepts:
                break


def _symbol(column: Column) -> str:
    return outside_brackets(column.title).strip().lower()


def _lead(meaning: str) -> frozenset[str]:
    """Of "Risk, severity times chance", only the first part says what it is."""
    return concepts_in(re.split(r"[,=:;]", meaning)[0])


def _definitions(sheet: Sheet, prefix: str, symbols: set[str]) -> Iterator[Definition]:
    texts, pairs = edge_texts(sheet), []
    for (row, column), text in texts.items():
        symbol = text.rstrip(" =:").lower()
        if symbol not in symbols:
            for symbol, meaning in DEFINITION.findall(text[:500]):
                if symbol.lower() in symbols:
                    yield Definition(prefix + address(row, column), symbol.lower(), meaning.strip())
        elif (meaning := texts.get((row, column + 1))) and (row, column + 3) not in texts:
            pairs.append((column, Definition(prefix + address(row, column), symbol, meaning)))
    # A lone letter beside a word also heads many a scale, so it takes a list of them.
    listed = Counter(column for column, _symbol in {(c, each.symbol) for c, each in pairs})
    yield from (each for column, each in pairs if len(each.symbol) > 1 or listed[column] > 1)
