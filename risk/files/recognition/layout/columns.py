"""A column of a table: its heading, a sample of its values, and what it is taken to hold."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from risk.common.folding import squashed
from risk.files.recognition.layout.grid import Grid
from risk.files.recognition.layout.header import Header, Heading
from risk.files.recognition.words.criterion_tags import Tag, tag_in
from risk.files.recognition.words.vocabulary import concepts_in, lone_letter, meanings
from risk.files.recognition.words.written_ratings import PLACEHOLDER as PLACEHOLDER
from risk.files.recognition.words.written_ratings import is_no_rating, numbers_in, ratings_listed
from risk.files.tables.cells import is_error, letter
from risk.worksheet.column_shapes import ColumnDefinition

ROWS_SAMPLED = 400


@dataclass(eq=False)
class Column:
    index: int
    heading: Heading
    # By row. A merged cell counts in each of its rows.
    sample: dict[int, str] = field(default_factory=dict)
    role: str = ""
    # For a custom column: the study's own that it fills, and the kind that the mapping asks for.
    target: ColumnDefinition | None = None
    kind: str = ""

    @property
    def letter(self) -> str:
        return letter(self.index)

    @property
    def title(self) -> str:
        return " ".join(self.heading.text.split())

    @cached_property
    def concepts(self) -> frozenset[str]:
        own = concepts_in(self.heading.text)
        is_vague = own <= {"current", "after", "name", "number", "date"} and not self.initial
        return own | concepts_in(self.heading.group) if is_vague else own

    @cached_property
    def initial(self) -> str:
        return lone_letter(self.heading.text)

    @cached_property
    def effect_level(self) -> str:
        """The words by which a heading such as "Effect: End User" names one level of effects."""
        parts = re.split(r"[:\n()]| [-–] | (?:at|on|to|for) (?:the )?", self.heading.text[:200])
        named = [part.strip() for part in parts if squashed(part) in meanings("effect_level")]
        return named[0] if len(named) == 1 else ""

    @cached_property
    def tag(self) -> Tag | None:
        return tag_in(self.heading.text)

    @cached_property
    def numbers(self) -> dict[int, float]:
        read = {row: numbers_in(text) for row, text in self.sample.items()}
        if "severity" in self.concepts or self.initial in ("S", "B"):
            for row in [row for row, ends in read.items() if not ends]:
                read[row] = max(map(numbers_in, ratings_listed(self.sample[row])), default=())
        return {row: sum(ends) / len(ends) for row, ends in read.items() if ends}

    @cached_property
    def is_numeric(self) -> bool:
        telling = sum(row in self.numbers or not is_no_rating(x) for row, x in self.sample.items())
        return bool(self.numbers) and 2 * len(self.numbers) >= telling

    @cached_property
    def is_serial(self) -> bool:
        """It counts the rows, though one may have been deleted or a section may start again."""
        numbers = list(self.numbers.values())
        ones = sum(b == a + 1 or (b == 1 and a > 2) for a, b in pairwise(numbers))
        is_rising = all(b > a or b == 1 for a, b in pairwise(numbers))
        return (
            self.is_numeric and len(numbers) > 2 and is_rising and ones >= 0.7 * (len(numbers) - 1)
        )


def columns_of(grid: Grid, header: Header) -> list[Column]:
    """Every column that has a heading, or a value anywhere under the headings."""
    columns = {index: Column(index, heading) for index, heading in header.headings.items()}
    sampled = 0
    repeats = [grid.own_texts(row) for row in range(header.first_row, header.last_row + 1)]
    for row in range(header.last_row + 1, grid.height):
        cells = grid.sheet.rows[row]
        if sampled >= ROWS_SAMPLED:
            if len(cells) > len(columns) or max(columns) >= len(columns):
                for index in {c for c, cell in enumerate(cells) if cell != ""} - columns.keys():
                    columns[index] = Column(index, Heading())
            continue
        texts = grid.own_texts(row)
        if texts in repeats or row in header.explaining:
            continue
        sampled += bool(texts)
        for top, left, _bottom, _right in grid.merges_in(row).values():
            if texts and left in columns and top in columns[left].sample:
                texts[left] = columns[left].sample[top]
        for index, text in texts.items():
            column = columns.get(index) or columns.setdefault(index, Column(index, Heading()))
            # Neither an error nor a page's repeat of the heading says what the column holds.
            if not is_error(text) and text != column.heading.text:
                column.sample[row] = text
    _unsample_legend(grid, columns.values())
    listed = [columns[index] for index in sorted(columns)]
    return [c for c in listed if not _is_only_width(c, columns.get(c.index - 1), grid, header)]


def _unsample_legend(grid: Grid, columns: Collection[Column]) -> None:
    """Narrow rows after a gap at the end say nothing of what a short table's columns hold."""
    widths = Counter(row for column in columns for row in column.sample)
    last = max((row for row, width in widths.items() if width > 2), default=grid.height)
    gap = next((row for row in range(last, grid.height) if row not in widths), grid.height)
    for column in columns:
        if above := {row: text for row, text in column.sample.items() if row < gap}:
            column.sample = above


def _is_only_width(column: Column, before: Column | None, grid: Grid, header: Header) -> bool:
    """Forms merge columns to make one wide cell."""
    return (
        column.heading.is_shared
        and before is not None
        and before.heading.text == column.heading.text
        and all(
            grid.sheet.cell(r, column.index) == "" for r in range(header.last_row + 1, grid.height)
        )
    )
