"""Builds small spreadsheets of invented data, and reads ours, with libraries that we do not use."""

import csv
import io
import math
import re
import zipfile
from datetime import date
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlwt
from openpyxl.utils import range_boundaries
from pypdf import PdfReader

from risk.files.recognition.reading import read_worksheet
from risk.files.recognition.words.roles import ImportOptions

ERRORS = ("#VALUE!", "#REF!", "#N/A")


def table(text):
    """Rows from lines with | between the cells. ¶ is a line break inside a cell."""
    lines = text.strip("\n").rstrip().split("\n")
    return [[typed(cell.strip().replace("¶", "\n")) for cell in line.split("|")] for line in lines]


def typed(cell):
    if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
        return date.fromisoformat(cell)
    return float(cell) if re.fullmatch(r"\d+(\.\d+)?", cell) else cell


def typed_cells(text):
    return [[typed(cell) for cell in row] for row in csv.reader(io.StringIO(text))]


def _sheets(content):
    return content if isinstance(content, dict) else {"Sheet": content}


def xlsx(content, merges="", hidden=()):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in _sheets(content).items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    for merge in merges.split():
        sheet.merge_cells(merge)
    book.save(file)
    return file.getvalue()


def xls(content, merges=""):
    book, file = xlwt.Workbook(), io.BytesIO()
    for name, rows in _sheets(content).items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell in ERRORS:
                    sheet.row(r).set_cell_error(c, cell.replace("#N/A", "#N/A!"))
                elif isinstance(cell, date):
                    sheet.write(r, c, cell, xlwt.easyxf(num_format_str="yyyy-mm-dd"))
                elif cell != "":
                    sheet.write(r, c, cell)
    for left, top, right, bottom in map(range_boundaries, merges.split()):
        sheet.merge(top - 1, bottom - 1, left - 1, right - 1)
    book.save(file)
    return file.getvalue()


def ods(content, merges=""):
    spans = {
        (top - 1, left - 1): f' t:number-rows-spanned="{bottom - top + 1}"'
        f' t:number-columns-spanned="{right - left + 1}"'
        for left, top, right, bottom in map(range_boundaries, merges.split())
    }

    def cell(value, span):
        kind = ""
        if isinstance(value, date):
            kind = f' o:value-type="date" o:date-value="{value}"'
        elif not isinstance(value, str):
            kind = f' o:value-type="float" o:value="{value}"'
        lines = "".join(f"<x:p>{escape(line)}</x:p>" for line in str(value).splitlines())
        return f"<t:table-cell{kind}{span}>{lines}</t:table-cell>"

    tables = ""
    for name, rows in _sheets(content).items():
        tables += f"<t:table t:name={quoteattr(name)}>"
        for r, row in enumerate(rows):
            cells = "".join(cell(value, spans.get((r, c), "")) for c, value in enumerate(row))
            tables += f"<t:table-row>{cells}</t:table-row>"
        # As LibreOffice pads every sheet.
        tables += (
            '<t:table-row t:number-rows-repeated="1048000">'
            '<t:table-cell t:number-columns-repeated="16384"/></t:table-row></t:table>'
        )
    return ods_holding(tables)


def ods_holding(tables, **more_parts):
    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in (("o", "office"), ("t", "table"), ("x", "text"))
    )
    body = f"<o:document-content {spaces}><o:body><o:spreadsheet>{tables}"
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}
    parts["content.xml"] = f"{body}</o:spreadsheet></o:body></o:document-content>"
    return archive(parts | more_parts)


def archive(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for name, content in parts.items():
            packed.writestr(name, content)
    return file.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def delimited(rows, separator=",", line_end="\n"):
    file = io.StringIO()
    width = max(map(len, rows))
    csv.writer(file, delimiter=separator, lineterminator=line_end).writerows(
        [f"{x:g}" if isinstance(x, float) else x for x in [*row, *[""] * (width - len(row))]]
        for row in rows
    )
    return file.getvalue()


def workbook(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def cells_of(content):
    return {sheet.title: [list(row) for row in sheet.values] for sheet in workbook(content)}


def as_csv(content):
    rows = next(iter(cells_of(content).values()))
    return delimited([["" if cell is None else cell for cell in row] for row in rows])


def filled_in(content, changes):
    """One of our workbooks with cells changed, by chain code and the start of a heading."""
    book, file = workbook(content), io.BytesIO()
    rows = list(book.worksheets[0].iter_rows())
    headings = next(row for row in rows if row[0].value == "Chain code")
    for code, cells in changes.items():
        row = next(row for row in rows if row[0].value == code)
        for start, value in cells.items():
            column = next(x.column for x in headings if x.value.startswith(start))
            row[column - 1].value = value
    book.save(file)
    return file.getvalue()


def read(content, **options):
    raw = content.encode() if isinstance(content, str) else content
    return read_worksheet(raw, "invented.xlsx", ImportOptions(**options))


def ratings(reading):
    keys = [each.key for each in reading.contents.criteria]
    return [tuple(chain.values.get(key) for key in keys) for chain in reading.contents.chains]


def rpns(reading):
    return [None if None in each else math.prod(each) for each in ratings(reading)]


def doubts(reading):
    return [(doubt.cell, doubt.code) for doubt in reading.doubts]


def roles(reading):
    return " ".join(column.role for column in reading.layout.columns)


def pdf_text(content):
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split()
    )
