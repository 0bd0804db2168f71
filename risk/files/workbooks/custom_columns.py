"""A study's custom columns in its exports, and the lists from which a workbook offers choices."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from risk.document.shapes import DocumentChain
from risk.files.recognition.words.column_tags import CHOICES_HEADINGS, CHOICES_SHEET, column_heading
from risk.files.recognition.words.standard_forms import FormColumn
from risk.files.workbooks.workbook import Book, Page
from risk.worksheet.column_shapes import ColumnDefinition
from risk.worksheet.custom_cells import CUSTOM

CUSTOM_BAND = "Custom columns"
WIDTHS = {"text": 16, "choice": 12, "date": 11}
# Rows that are typed below the last chain get the lists too.
SPARE_ROWS = 500


def custom_form_columns(
    columns: Sequence[ColumnDefinition], *, with_choices: bool = False
) -> list[FormColumn]:
    return [
        FormColumn(
            CUSTOM + x.key,
            column_heading(x, with_choices=with_choices),
            WIDTHS[x.kind],
            CUSTOM_BAND,
        )
        for x in columns
    ]


def custom_cells(columns: Sequence[ColumnDefinition], chain: DocumentChain) -> dict[str, Any]:
    return {
        CUSTOM + x.key: date.fromisoformat(text) if x.kind == "date" else text
        for x in columns
        if (text := chain.custom.get(x.key))
    }


def offer_choices(
    page: Page, first_row: int, shown: list[FormColumn], columns: Sequence[ColumnDefinition]
) -> None:
    """Call it below the last row. The lists are those of `add_choices_sheet`."""
    roles, top = [each.role for each in shown], 2
    for column in [each for each in columns if each.choices]:
        place, bottom = roles.index(CUSTOM + column.key), top + len(column.choices) - 1
        rule = {"validate": "list", "source": f"={CHOICES_SHEET}!$B${top}:$B${bottom}"}
        page.sheet.data_validation(first_row, place, page.row + SPARE_ROWS, place, rule)
        top = bottom + 1


def add_choices_sheet(book: Book, columns: Sequence[ColumnDefinition]) -> None:
    if rows := [[each.key, choice] for each in columns for choice in each.choices]:
        page = book.add_sheet(CHOICES_SHEET, [16, 30], as_given=True)
        page.sheet.hide()
        for row in (CHOICES_HEADINGS, *rows):
            page.add_row(row)
