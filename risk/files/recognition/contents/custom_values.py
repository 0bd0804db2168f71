"""The cells of a sheet's custom columns, as each column's kind takes them."""

from collections import defaultdict
from contextlib import suppress

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.common.written_values import DayReader
from risk.files.recognition.contents.new_columns import NewColumns
from risk.files.recognition.contents.records import ChainRecord, Contents
from risk.files.recognition.contents.rows import Row, error_in_words, is_ditto
from risk.files.recognition.layout.columns import Column
from risk.files.recognition.layout.layout import Layout
from risk.files.recognition.words.column_tags import column_in
from risk.files.recognition.words.roles import CUSTOM_ROLE
from risk.files.tables.cells import address, is_error, text_of
from risk.worksheet.column_shapes import ColumnDefinition
from risk.worksheet.custom_cells import checked_value

DATED_ROLES = ("due", "completed")


def read_custom(
    contents: Contents, layout: Layout, rows: list[Row], new: NewColumns, date_order: str
) -> None:
    columns = layout.holders(CUSTOM_ROLE)
    if not columns:
        return
    _name_cells_of_no_chain(contents, layout, rows)
    cells = {column: _cells_of(column, contents.chains) for column in columns}
    for column in columns:
        texts = [text_of(text) for own in cells[column].values() for text in own.values()]
        contents.columns[column.letter] = column.target or new.define(column, texts)
    dated = [x for x in columns if contents.columns[x.letter].kind == "date"]
    # A file writes all its dates in one way, so those of its actions settle a doubt too.
    written = [row.separate.get(column) for row in rows for column in dated]
    days = DayReader(
        [*written, *(x.own.get(role) for x in rows for role in DATED_ROLES)], date_order
    )
    for column in columns:
        _fill(contents, column, cells[column], days)


def _cells_of(column: Column, chains: list[ChainRecord]) -> dict[ChainRecord, dict[int, str]]:
    """For each chain, by row. A ditto mark stands for the cell above."""
    cells: dict[ChainRecord, dict[int, str]] = defaultdict(dict)
    above = ""
    for chain in chains:
        for row, written in chain.custom_cells.get(column.index, {}).items():
            above = above if above and not chain.is_literal and is_ditto(written) else written
            if text_of(above) not in map(text_of, cells[chain].values()):
                cells[chain][row] = above
    return cells


def _fill(
    contents: Contents, column: Column, cells: dict[ChainRecord, dict[int, str]], days: DayReader
) -> None:
    definition, was_exported = contents.columns[column.letter], bool(column_in(column.title))
    for chain in contents.chains:
        if chain.is_literal and was_exported and chain not in cells:
            chain.custom[definition.key] = ""
        for row, text in cells.get(chain, {}).items():
            try:
                _take(chain, definition, _value(definition, text, days, chain.is_literal))
            except InvalidError as refusal:
                problem = refusal.problems[0]
                message = f"{problem.message} {_('For now it is kept as a note.')}"
                contents.doubts.add(address(row, column.index), problem.code, message)
                chain.add_text("notes", f"{definition.name}: {text}")


def _value(column: ColumnDefinition, text: str, days: DayReader, is_literal: bool) -> str:
    if is_error(text) and not (is_literal and (column.kind == "text" or text in column.choices)):
        raise InvalidError.of("", "error_cell", error_in_words(text))
    if column.kind == "text":
        return text.replace("\r\n", "\n").replace("\r", "\n")
    text = text_of(text)
    with suppress(InvalidError):
        return checked_value(column, text)
    if not text.strip("-–—"):
        return ""
    if column.kind == "date":
        return days.read(text).isoformat()
    message = _("“%(text)s” is not a choice of “%(name)s”, which has: %(choices)s.")
    values = {"text": text[:60], "name": column.name, "choices": ", ".join(column.choices)[:200]}
    raise InvalidError.of("", "unknown_choice", message % values)


def _take(chain: ChainRecord, column: ColumnDefinition, value: str) -> None:
    had = chain.custom.get(column.key)
    if had and column.kind == "text":
        chain.custom[column.key] = f"{had}\n{value}"
    elif had and value not in ("", had):
        message = _("This chain has “%(had)s” under “%(name)s” already, and can hold only one.")
        raise InvalidError.of("", "duplicate", message % {"had": had, "name": column.name})
    elif not had and (value or chain.is_literal):
        chain.custom[column.key] = value


def _name_cells_of_no_chain(contents: Contents, layout: Layout, rows: list[Row]) -> None:
    taken = {(r, c) for x in contents.chains for c, own in x.custom_cells.items() for r in own}
    said = {
        x.cell.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ") for x in contents.doubts if x.code == "left_out"
    }
    for row in [each for each in rows if not each.banner and str(each.index + 1) not in said]:
        for column, text in row.separate.items():
            place = row.index, column.index
            if column.role == CUSTOM_ROLE and place not in taken and layout.grid.sheet.cell(*place):
                message = _("“%s” stands beside no failure chain, and is left out.") % text[:60]
                contents.doubts.add(address(*place), "left_out", message)
