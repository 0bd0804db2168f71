"""Reads OpenDocument sheets. calamine would show neither their merged cells nor their errors."""

import io
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from itertools import product
from typing import IO
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from risk.files.tables.cells import UNCALCULATED, Cell, Sheet, address, verbatim
from risk.files.tables.formatting import Run, note_runs, note_shown
from risk.files.tables.ods_styles import OFFICE, STYLE, TABLE, TEXT, StruckStyles

LONGEST_RUN_OF_SPACES = 1000
MOST_COLUMNS = 16_384
DEFAULT_STYLE = f"{TABLE}default-cell-style-name"


def read_ods(raw: bytes, most_cells: int) -> list[Sheet]:
    with ZipFile(io.BytesIO(raw)) as archive, archive.open("content.xml") as content:
        return _sheets(content, most_cells, StruckStyles(archive))


def _sheets(content: IO[bytes], most_cells: int, styles: StruckStyles) -> list[Sheet]:
    sheets, hidden_styles, filling = [], set(), _Filling(most_cells, styles)
    for _event, element in iterparse(content):
        if element.tag == f"{TABLE}table-row":
            filling.add(element)
            element.clear()
        elif element.tag == f"{TABLE}table":
            filling.sheet.name = element.get(f"{TABLE}name", "")
            filling.sheet.hidden = element.get(f"{TABLE}style-name") in hidden_styles
            sheets.append(filling.sheet)
            filling = _Filling(most_cells, styles)
        elif element.tag == f"{TABLE}table-column":
            filling.add_columns(element)
        elif element.tag == f"{STYLE}style":
            styles.add(element)
            if any(each.get(f"{TABLE}display") == "false" for each in element):
                hidden_styles.add(element.get(f"{STYLE}name"))
    return sheets


class _Filling:
    """Blank rows and cells repeat up to a million times, so they are counted and not stored."""

    def __init__(self, most_cells: int, styles: StruckStyles) -> None:
        self.sheet, self.most_cells, self.styles = Sheet("", []), most_cells, styles
        self.row = self.width = 0
        self.column_styles: list[str] = []

    def add_columns(self, element: Element) -> None:
        count = min(_count(element, "columns-repeated"), MOST_COLUMNS - len(self.column_styles))
        self.column_styles += [element.get(DEFAULT_STYLE, "")] * count

    def add(self, element: Element) -> None:
        sheet, column, top = self.sheet, 0, self.row
        self.row += _count(element, "rows-repeated")
        cells: list[Cell] = []
        for each in [] if sheet.stray else element:
            first, column = column, column + _count(each, "columns-repeated")
            down, across = _count(each, "rows-spanned"), _count(each, "columns-spanned")
            if down > 1 or across > 1:
                sheet.merges.append((top, first, top + down - 1, first + across - 1))
            note = each.find(f"{OFFICE}annotation")
            if note is not None and (comment := _text(note).strip()):
                sheet.comments[top, first] = comment
            if (value := _cell(each)) != "":
                self.width = max(self.width, column)
                if self.width * self.row > self.most_cells:
                    sheet.rows, sheet.stray = [], address(self.row - 1, column - 1)
                    return
                cells += [""] * (first - len(cells))
                cells += [value] * (column - first)
                if self.styles.has_any or isinstance(value, float):
                    self._note(each, element, value, range(top, self.row), range(first, column))
        if cells:
            sheet.rows += [[]] * (top - len(sheet.rows)) + [cells] * (self.row - top)

    def _note(self, cell: Element, row: Element, value: Cell, rows: range, columns: range) -> None:
        shown = _text(cell) if isinstance(value, float) else ""
        own_style = cell.get(f"{TABLE}style-name") or row.get(DEFAULT_STYLE)
        for place in product(rows, columns):
            if isinstance(value, float):
                note_shown(self.sheet, place, value, shown)
            if self.styles.has_any:
                style = own_style or "".join(self.column_styles[place[1] : place[1] + 1])
                is_struck = self.styles.strikes(style, otherwise=False)
                runs = list(_runs(cell, is_struck, self.styles))
                note_runs(self.sheet, place, runs or [(verbatim(value), is_struck)])


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{TABLE}number-{what}", 1)))


def _cell(element: Element) -> Cell:
    kind = element.get(f"{OFFICE}value-type")
    if kind in ("float", "percentage", "currency"):
        return float(element.attrib[f"{OFFICE}value"])
    if kind == "date":
        with suppress(ValueError):
            return datetime.fromisoformat(element.attrib[f"{OFFICE}date-value"])
    if not kind and element.get(f"{TABLE}formula") and element.find(f"{TEXT}p") is None:
        return UNCALCULATED
    return _text(element) or element.get(f"{OFFICE}string-value", "")


def _text(element: Element) -> str:
    if len(element) == 1 and len(line := element[0]) == 0 and line.tag == f"{TEXT}p":
        return line.text or ""
    return "".join(text for text, _is_struck in _runs(element, False, None))


def _runs(element: Element, is_struck: bool, styles: StruckStyles | None) -> Iterator[Run]:
    for number, line in enumerate(element.iterfind(f"{TEXT}p")):
        if number:
            yield "\n", False
        yield from _pieces(line, is_struck, styles)


def _pieces(element: Element, is_struck: bool, styles: StruckStyles | None) -> Iterator[Run]:
    if styles:
        is_struck = styles.strikes(element.get(f"{TEXT}style-name", ""), otherwise=is_struck)
    yield element.text or "", is_struck
    for inner in element:
        if inner.tag == f"{TEXT}s":
            yield " " * min(int(inner.get(f"{TEXT}c", 1)), LONGEST_RUN_OF_SPACES), is_struck
        yield {f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}.get(inner.tag, ""), is_struck
        yield from _pieces(inner, is_struck, styles)
        yield inner.tail or "", is_struck
