"""Reads OpenDocument sheets. calamine would show neither their merged cells nor their errors."""

import io
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import IO
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from risk.files.tables.cells import UNCALCULATED, Cell, Sheet, address

OFFICE, TABLE, TEXT, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
LONGEST_RUN_OF_SPACES = 1000


def read_ods(raw: bytes, most_cells: int) -> list[Sheet]:
    with ZipFile(io.BytesIO(raw)) as archive, archive.open("content.xml") as content:
        return _sheets(content, most_cells)


def _sheets(content: IO[bytes], most_cells: int) -> list[Sheet]:
    sheets, hidden_styles, filling = [], set(), _Filling(most_cells)
    for _event, element in iterparse(content):
        if element.tag == f"{TABLE}table-row":
            filling.add(element)
            element.clear()
        elif element.tag == f"{TABLE}table":
            filling.sheet.name = element.get(f"{TABLE}name", "")
            filling.sheet.hidden = element.get(f"{TABLE}style-name") in hidden_styles
            sheets.append(filling.sheet)
            filling = _Filling(most_cells)
        elif element.tag == f"{STYLE}style" and any(
            each.get(f"{TABLE}display") == "false" for each in element
        ):
            hidden_styles.add(element.get(f"{STYLE}name"))
    return sheets


class _Filling:
    """Blank rows and cells repeat up to a million times, so they are counted and not stored."""

    def __init__(self, most_cells: int) -> None:
        self.sheet, self.most_cells = Sheet("", []), most_cells
        self.row = self.width = 0

    def add(self, element: Element) -> None:
        sheet, column, top = self.sheet, 0, self.row
        self.row += _count(element, "rows-repeated")
        cells: list[Cell] = []
        for each in [] if sheet.stray else element:
            first, column = column, column + _count(each, "columns-repeated")
            down, across = _count(each, "rows-spanned"), _count(each, "columns-spanned")
            if down > 1 or across > 1:
                sheet.merges.append((top, first, top + down - 1, first + across - 1))
            if (value := _cell(each)) != "":
                self.width = max(self.width, column)
                if self.width * self.row > self.most_cells:
                    sheet.rows, sheet.stray = [], address(self.row - 1, column - 1)
                    return
                cells += [""] * (first - len(cells))
                cells += [value] * (column - first)
        if cells:
            sheet.rows += [[]] * (top - len(sheet.rows)) + [cells] * (self.row - top)


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{TABLE}number-{what}", 1)))


def _cell(element: Element) -> Cell:
    kind = element.get(f"{OFFICE}value-type")
    if kind in ("float", "percentage", "currency"):
        return float(element.attrib[f"{OFFICE}value"])
    if kind == "date":
        with suppress(ValueError):
            return datetime.fromisoformat(element.attrib[f"{OFFICE}date-value"])
    lines = ["".join(_pieces(each)) for each in element.iterfind(f"{TEXT}p")]
    if not lines and element.get(f"{TABLE}formula") and not kind:
        return UNCALCULATED
    return "\n".join(lines) or element.get(f"{OFFICE}string-value", "")


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for inner in element:
        if inner.tag == f"{TEXT}s":
            yield " " * min(int(inner.get(f"{TEXT}c", 1)), LONGEST_RUN_OF_SPACES)
        yield {f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}.get(inner.tag, "")
        yield from _pieces(inner)
        yield inner.tail or ""
