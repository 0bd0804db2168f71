"""Reads the binary workbooks of Excel 97 to 2003."""

import io
from itertools import pairwise
from typing import Any

import xlrd

from risk.files.tables.cells import Cell, Sheet, address, verbatim
from risk.files.tables.formatting import Run, note_format, note_runs, number_format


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
    _note_formatting(read, sheet)
    notes = read.cell_note_map.items()
    sheet.comments = {place: note.text.strip() for place, note in notes if note.text.strip()}
    return sheet


def _note_formatting(read: Any, sheet: Sheet) -> None:
    book = read.book
    fonts = {index for index, font in enumerate(book.font_list) if font.struck_out}
    codes = {key: each.format_str or "" for key, each in book.format_map.items()}
    formats = [number_format(codes.get(style.format_key, "")) for style in book.xf_list]
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            if cell == "" or (style := read.cell_xf_index(row, column)) >= len(formats):
                continue
            note_format(sheet, (row, column), formats[style])
            if fonts:
                starts = [(0, book.xf_list[style].font_index)]
                starts += read.rich_text_runlist_map.get((row, column), [])
                note_runs(sheet, (row, column), _runs(verbatim(cell), starts, fonts))


def _runs(text: str, starts: list[tuple[int, int]], struck_fonts: set[int]) -> list[Run]:
    # Excel counts in UTF-16, where an emoji is two characters.
    units = text.encode("utf-16-le", "replace")
    return [
        (units[2 * start : 2 * end].decode("utf-16-le", "replace"), font in struck_fonts)
        for (start, font), (end, _next) in pairwise([*starts, (len(units), 0)])
    ]


def _cell(cell: Any, epoch: int) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
        return xlrd.xldate_as_datetime(cell.value, epoch)
    return cell.value
