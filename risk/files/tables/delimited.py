"""Delimited text as a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from django.utils.translation import gettext as _

from risk.common import limits
from risk.files.tables.cells import Cell, Sheet, address, restored
from risk.files.tables.workbooks import refusal

SEPARATORS = (",", ";", "\t", "|")
SAMPLE_ROWS = 60
# Excel reads the separator from such a first line, and does not count it as a row.
DECLARED = re.compile(r'"?sep=([,;\t|])"?[,;\t]*\r?\n', re.IGNORECASE)

# Counts the headings that it knows in a row.
Recogniser = Callable[[list[str]], int]


def best_separator(text: str, recognise: Recogniser) -> tuple[int, str]:
    """How many headings it reveals, and the separator."""
    scores = []
    for separator in SEPARATORS:
        rows = list(islice(_loose_rows(text, separator), SAMPLE_ROWS))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        regular = max(widths.values(), default=0)
        scores.append((max(map(recognise, rows), default=0), regular, separator))
    known, _regular, separator = max(scores, key=lambda score: score[:2])
    return known, separator


def read_delimited(text: str, separator: str, recognise: Recogniser) -> tuple[Sheet, str]:
    if declared := DECLARED.match(text):
        text, separator = text[declared.end() :], separator or declared[1]
    separator = separator or best_separator(text, recognise)[1]
    reader = csv.reader(
        io.StringIO(_unpadded(text, separator), newline=""),
        delimiter=separator,
        strict=True,
    )
    rows: list[list[Cell]] = []
    width = blank_rows = 0
    try:
        for row in reader:
            if not any(row):
                blank_rows += 1
                continue
            width = max(width, len(row))
            if width * (len(rows) + blank_rows + 1) > limits.SHEET_CELLS:
                return Sheet("", [], stray=address(len(rows) + blank_rows, len(row) - 1)), separator
            rows += [[]] * blank_rows
            rows.append([restored(cell) for cell in row])
            blank_rows = 0
    except csv.Error as error:
        message = _(
            "Row %(row)d cannot be read: %(cause)s. Look there for a quotation mark that is "
            "not closed, or a cell of more than %(limit)s characters."
        )
        values = {"row": len(rows) + blank_rows + 1, "limit": f"{limits.TEXT_CHARACTERS:,}"}
        raise refusal("malformed", message % (values | {"cause": error})) from None
    return Sheet("", rows), separator


def _unpadded(text: str, separator: str) -> str:
    """Without spaces outside a cell's quotation marks, which the csv module would trip over."""
    if not re.search(rf'[{separator}] +"|" +[{separator}\r\n]', text):
        return text
    quoted = re.compile(rf'(?<![^{separator}\r\n]) *+("(?:[^"]++|"")*+") *+(?![^{separator}\r\n])')
    return quoted.sub(r"\1", text)


def _loose_rows(text: str, separator: str) -> Iterator[list[str]]:
    try:
        yield from csv.reader(io.StringIO(text[:200_000], newline=""), delimiter=separator)
    except csv.Error:
        return
