"""Reads the binary workbooks of Excel 97 to 2003."""

import io
from typing import Any

import xlrd

from risk.files.tables.cells import Cell, Sheet, address


def read_xls(raw: bytes, most_cells: int) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=raw, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [_sheet(each, book.datemode, most_cells) for each in book.sheets()]


def _sheet(read: Any, epoch: int, most_cells: int) -> Sheet:
    merges = [(top, left, end - 1, stop - 1) for top, end, left, stop in read.merged_cells]
    sheet, width = Sheet(read.name, [], merges, hidden=bool(read.visibility)), 0
    for row in range(read.nrows):
        cells = [_cell(each, epoch) for each in read.row(row)]
        while cells and cells[-1] == "":
            cells.pop()
        width = max(width, len(cells))
        if cells and width * (row + 1) > most_cells:
            return Sheet(read.name, [], stray=address(row, len(cells) - 1))
        sheet.rows.append(cells)
    return sheet


def _cell(cell: Any, epoch: int) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
        return xlrd.xldate_as_datetime(cell.value, epoch)
    return cell.value
