"""Reads .xlsx and .xlsm with calamine, and looks in the XML for what calamine hides."""

import io
import re
from datetime import date
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from risk.files.tables.cells import UNCALCULATED, Cell, Sheet, column_at
from risk.files.tables.xlsx_comments import comments_of
from risk.files.tables.xlsx_formatting import Formatting
from risk.files.tables.xlsx_parts import Parts

CELL = rb"<(?:\w+:)?c\s(?:[^<>]*?\s)?r=[\"']([A-Z]{1,3})(\d{1,7})[\"']"
FORMULA = rb"<(?:\w+:)?f(?:\s[^<>]*)?(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
FILLED = re.compile(CELL + rb"[^<>/]*>\s*<(?!/)")
FAILED = re.compile(
    rb"<(?:\w+:)?c(?=\s[^<>]*?\bt=[\"']e[\"'])\s(?:[^<>]*?\s)?r=[\"']([A-Z]{1,3})(\d{1,7})[\"']"
    rb"[^<>/]*>\s*(?:" + FORMULA + rb")?<(?:\w+:)?v>([^<]{1,20})<"
)
# A program that cannot calculate saves a formula with no result. An empty text is a result.
NO_RESULT = re.compile(
    CELL
    + rb"(?![^<>]*\bt=[\"']str)[^<>/]*>\s*"
    + FORMULA
    + rb"(?:<v\s*/>|<v></v>)?\s*</(?:\w+:)?c>"
)


def read_xlsx(raw: bytes, most_cells: int) -> list[Sheet]:
    parts = Parts(raw)
    paths, formatting, sheets = parts.sheet_paths(), Formatting(parts), []
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        xml = parts.read(paths[about.name])
        sheet = Sheet(about.name, [], hidden=about.visible != SheetVisibleEnum.Visible)
        sheets.append(sheet)
        # calamine would set memory aside for every cell up to the last.
        sheet.stray = _stray_cell(xml, most_cells)
        if sheet.stray:
            continue
        marks, is_formatted = _marks(xml), formatting.is_used_in(xml)
        del xml
        read = book.get_sheet_by_name(about.name)
        sheet.rows = [list(map(_cell, row)) for row in read.to_python(skip_empty_area=False)]
        sheet.merges = [(*first, *last) for first, last in read.merged_cell_ranges or []]
        for row, column, text in marks:
            sheet.rows += [[] for _missing in range(len(sheet.rows), row + 1)]
            sheet.rows[row] += [""] * (column + 1 - len(sheet.rows[row]))
            sheet.rows[row][column] = text
        if is_formatted:
            formatting.note_in(sheet, paths[about.name])
        sheet.comments = comments_of(parts, paths[about.name])
    return sheets


def _cell(value: Any) -> Cell:
    if type(value) in (str, float) or isinstance(value, date):
        return value
    return float(value) if type(value) is int else str(value).upper()


def _stray_cell(xml: bytes, most_cells: int) -> str:
    height = width = 0
    widths: dict[bytes, int] = {}
    for match in FILLED.finditer(xml):
        letters, row = match.groups()
        if letters not in widths:
            widths[letters] = column_at(letters.decode()) + 1
            width = max(width, widths[letters])
        height = max(height, int(row))
        if height * width > most_cells:
            return (letters + row).decode()
    return ""


def _marks(xml: bytes) -> list[tuple[int, int, str]]:
    """calamine reads these as blanks, and a blank severity means "as above"."""
    marks = FAILED.findall(xml) if re.search(rb"t=[\"']e[\"']", xml) else []
    if re.search(rb"[<:]f[\s>]", xml):
        marks += [(*place, UNCALCULATED.encode()) for place in NO_RESULT.findall(xml)]
    return [(int(row) - 1, column_at(x.decode()), text.decode()) for x, row, text in marks]
