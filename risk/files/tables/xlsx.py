"""Reads .xlsx and .xlsm with calamine, and looks in the XML for what calamine hides."""

import io
import posixpath
import re
from datetime import date
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from risk.files.tables.cells import UNCALCULATED, Cell, Sheet, column_at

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
    archive, book = ZipFile(io.BytesIO(raw)), CalamineWorkbook.from_filelike(io.BytesIO(raw))
    parts, sheets = _sheet_parts(archive), []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        xml = archive.read(parts[about.name])
        sheet = Sheet(about.name, [], hidden=about.visible != SheetVisibleEnum.Visible)
        sheets.append(sheet)
        # calamine would set memory aside for every cell up to the last.
        sheet.stray = _stray_cell(xml, most_cells)
        if sheet.stray:
            continue
        marks = _marks(xml)
        del xml
        read = book.get_sheet_by_name(about.name)
        sheet.rows = [list(map(_cell, row)) for row in read.to_python(skip_empty_area=False)]
        sheet.merges = [(*first, *last) for first, last in read.merged_cell_ranges or []]
        for row, column, text in marks:
            sheet.rows += [[] for _missing in range(len(sheet.rows), row + 1)]
            sheet.rows[row] += [""] * (column + 1 - len(sheet.rows[row]))
            sheet.rows[row][column] = text
    return sheets


def _cell(value: Any) -> Cell:
    if type(value) in (str, float) or isinstance(value, date):
        return value
    return float(value) if type(value) is int else str(value).upper()


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    stored = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    links = ElementTree.fromstring(archive.read(stored["xl/_rels/workbook.xml.rels"]))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    book = ElementTree.fromstring(archive.read(stored["xl/workbook.xml"]))
    parts = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        path = posixpath.normpath(posixpath.join("/xl", targets.get(link, ""))).lstrip("/")
        parts[sheet.attrib["name"]] = stored.get(path.lower(), "")
    return parts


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
