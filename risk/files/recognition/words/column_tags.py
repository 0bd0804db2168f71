"""The tag by which an exported heading names its custom column, as in "Shift [shift: choice]".

It tells that column from a standard one of the same name, and outlasts a change of name.
"""

import re

from risk.common.errors import InvalidError
from risk.common.shapes import parse
from risk.worksheet.column_shapes import ColumnDefinition

TAG = re.compile(
    r"(?P<name>.+?) \[(?P<key>[\w-]{1,40}): (?P<kind>text|date|choice)(?: of (?P<choices>.+))?\]"
)
BETWEEN = " / "
LONGEST_HEADING = 2000
# The hidden sheet of a workbook, on which the lists of its cells draw.
CHOICES_SHEET, CHOICES_HEADINGS = "Choices", ["Column key", "Choice"]


def column_heading(column: ColumnDefinition, *, with_choices: bool = False) -> str:
    """A CSV file has no other place for the choices. They are left out if they would misread."""
    start = f"{column.name} [{column.key}: {column.kind}"
    listing = f"{start} of {BETWEEN.join(column.choices)}]"
    return listing if with_choices and column_in(listing) == column else f"{start}]"


def column_in(heading: str) -> ColumnDefinition | None:
    match = TAG.fullmatch(heading) if len(heading) < LONGEST_HEADING else None
    if match is None:
        return None
    choices = match["choices"].split(BETWEEN) if match["choices"] else []
    try:
        return parse(ColumnDefinition, match.groupdict() | {"choices": choices})
    except InvalidError:
        return None
