"""The custom columns that a sheet adds: their names, and their kinds as their cells show them."""

from collections.abc import Iterable
from itertools import count

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError
from risk.common.folding import name_key
from risk.common.written_values import SERIAL_DAYS, is_only_a_day, readings_of
from risk.files.recognition.layout.columns import PLACEHOLDER, Column
from risk.files.recognition.words.column_tags import CHOICES_HEADINGS, column_in
from risk.files.recognition.words.roles import Doubts
from risk.files.tables.cells import Sheet, is_error, text_of
from risk.worksheet.column_shapes import (
    STANDARD_NAMES,
    ColumnDefinition,
    distinct,
    key_for,
    one_line,
)

MOST_CHOICES_GUESSED, LONGEST_CHOICE_GUESSED, LONGEST_CHOICE = 8, 30, 200


class NewColumns:
    def __init__(
        self, names: Iterable[str], keys: Iterable[str], sheets: list[Sheet], doubts: Doubts
    ) -> None:
        """`names` and `keys` are taken."""
        self.names, self.keys = {*STANDARD_NAMES, *map(name_key, names)}, set(keys)
        self.doubts = doubts
        self.listed = [
            (text_of(sheet.cell(row, 0)), text_of(sheet.cell(row, 1)))
            for sheet in sheets
            if sheet.rows[:1] == [CHOICES_HEADINGS]
            for row in range(1, len(sheet.rows))
        ]

    def define(self, column: Column, texts: list[str]) -> ColumnDefinition:
        limits.check_count(
            len(self.keys) + 1, limits.CUSTOM_COLUMNS, _("custom columns"), "mapping"
        )
        tag, texts = column_in(column.title), [each for each in texts if not is_error(each)]
        name = self._free_name(column, tag.name if tag else one_line(column.title))
        key = tag.key if tag and tag.key not in self.keys else key_for(name, self.keys)
        self.keys.add(key)
        kind = column.kind or (tag.kind if tag else _kind_of(column, texts))
        choices = self._choices(column, tag, texts) if kind == "choice" else []
        if kind == "choice" and not choices:
            message = _("No choices were found for “%s”, so it becomes a column of text.")
            self.doubts.add(column.letter, "mapping", message % name)
            kind = "text"
        facts = {"key": key, "name": name, "kind": kind, "choices": choices}
        return ColumnDefinition.model_validate(facts)

    def _free_name(self, column: Column, heading: str) -> str:
        name = heading[: limits.COLUMN_NAME_CHARACTERS].strip() or _("Column %s") % column.letter
        if name_key(name) in self.names:
            stem = name[: limits.COLUMN_NAME_CHARACTERS - 4].strip()
            name = next(x for n in count(2) if name_key(x := f"{stem} {n}") not in self.names)
            message = _("The worksheet has a column of this name, so the new one is “%s”.")
            self.doubts.add(column.letter, "mapping", message % name)
        self.names.add(name_key(name))
        return name

    def _choices(self, column: Column, tag: ColumnDefinition | None, texts: list[str]) -> list[str]:
        stated = tag and (tag.choices or [x for key, x in self.listed if key == tag.key])
        choices = distinct(
            x for x in map(one_line, stated or texts) if 0 < len(x) <= LONGEST_CHOICE
        )
        if len(choices) > limits.CHOICES:
            message = _(
                "Column %(letter)s holds more than %(most)d different values. Make it text."
            )
            values = {"letter": column.letter, "most": limits.CHOICES}
            raise InvalidError.of(f"mapping.{column.letter}", "limit", message % values)
        return choices


def _is_serial(text: str) -> bool:
    return len(text) == 5 and text.isdecimal() and int(text) in SERIAL_DAYS


def _kind_of(column: Column, texts: list[str]) -> str:
    """Text, unless all the cells speak for another kind: text loses nothing."""
    stated = [each for each in texts if not PLACEHOLDER.fullmatch(each)]
    # A spreadsheet's number for a day could be anything, unless its heading speaks of a date.
    days = [x for x in stated if is_only_a_day(x) or ("date" in column.concepts and _is_serial(x))]
    if stated and days == stated:
        return "date"
    values = distinct(texts)
    are_words = all(
        len(x) <= LONGEST_CHOICE_GUESSED and "\n" not in x and not readings_of(x) for x in values
    )
    repeats = 2 <= len(values) <= min(MOST_CHOICES_GUESSED, len(texts) / 2)
    return "choice" if are_words and repeats else "text"
