"""What the cells of a column say against its heading."""

import re

from django.utils.translation import gettext as _

from risk.common.written_values import readings_of
from risk.files.recognition.layout.columns import Column
from risk.files.recognition.layout.grid import Grid
from risk.files.recognition.layout.header import CORE, Header
from risk.files.recognition.layout.text_columns import STRUCTURE
from risk.files.recognition.words.roles import Doubts
from risk.files.recognition.words.written_ratings import rank_of

NUMBERED_NAME = re.compile(r"\d+[.)]\s*([^\W\d].*)", re.DOTALL)
OF_FIGURES = frozenset({"severity", "occurrence", "rpn"})
OF_TEXTS = STRUCTURE | {"failure", "hazard", "cause", "effect", "function", "requirement"}
OF_TEXTS |= {"control", "action", "prevention", "device"}


def tell_names_from_numbers(columns: list[Column]) -> None:
    """ "7 - High" is a rating, but "1. Mixing" and "20 Welding" are names."""
    has_severity = any("severity" in c.concepts or c.initial == "S" for c in columns)
    for column in [c for c in columns if c.is_numeric and not c.role]:
        texts, concepts = column.sample.values(), column.concepts
        if concepts & OF_FIGURES or column.initial:
            continue
        if 2 * sum(bool(readings_of(text)) for text in texts) >= len(column.numbers):
            continue
        names = [match[1] for text in texts if (match := NUMBERED_NAME.fullmatch(text))]
        is_list = 2 * sum(rank_of(name) is None for name in names) > len(column.numbers)
        rates_the_effect = "effect" in concepts and not has_severity
        may_rate = rates_the_effect or ("detection" in concepts and "control" not in concepts)
        if is_list or (concepts & OF_TEXTS and not may_rate):
            column.is_numeric = False


def leave_out_side_tables(
    columns: list[Column], grid: Grid, header: Header, doubts: Doubts
) -> None:
    """What stands past an empty column has rows of its own, if it is unheaded or a list."""
    last = max(header.headings)
    unheaded = []
    for column in columns:
        if column.index > last + 1 and not column.role:
            unheaded.append(column)
        elif column.index > last:
            last = column.index
    message = _("These columns stand apart from the table, under no heading. They are left out.")
    _leave_out(unheaded, message, doubts)
    blocks = _blocks([c for c in columns if c.role != "ignore"], grid, header)
    main = max(blocks, key=lambda block: sum(bool(c.concepts or c.initial) for c in block))
    for block in [each for each in blocks if each is not main]:
        repeating = _repeating(block, main)
        if any(_has_own_rows(column, main) for column in repeating):
            own = [c for c in block if c in repeating or _has_own_rows(c, main)]
            message = _("This is a list of its own beside the table, and is left out: “%s”.")
            _leave_out(own, message % ", ".join(c.title[:40] for c in own[:10] if c.title), doubts)
        elif not any(map(_figures_in, block)):
            # It may still be such a list, so it must not mix with the table's own texts.
            for column in [c for c in repeating if c.index > main[-1].index]:
                column.role = "notes"


def leave_out_struck_columns(
    columns: list[Column], grid: Grid, header: Header, doubts: Doubts
) -> None:
    struck = grid.sheet.struck
    whole = {c for (row, c), each in struck.items() if row == header.last_row and not each.kept}
    if 2 * len(whole) < len(columns):
        message = _("The heading is struck through, so the column is left out.")
        _leave_out([c for c in columns if c.index in whole and not c.role], message, doubts)


def _leave_out(columns: list[Column], message: str, doubts: Doubts) -> None:
    for column in columns:
        column.role = "ignore"
    if columns:
        doubts.add(", ".join(column.letter for column in columns[:10]), "left_out", message)


def _blocks(columns: list[Column], grid: Grid, header: Header) -> list[list[Column]]:
    """Parted by empty columns. One that a merged heading covers is not empty."""
    rows = range(header.first_row, header.last_row + 1)
    covered = {index for row in rows for index in grid.shown_texts(row)}
    blocks: list[list[Column]] = [[]]
    for column in columns:
        before = blocks[-1][-1].index if blocks[-1] else column.index
        if any(index not in covered for index in range(before + 1, column.index)):
            blocks.append([])
        blocks[-1].append(column)
    return blocks


def _figures_in(column: Column) -> frozenset[str]:
    by_letter = {
        x for x in ("severity", "occurrence", "detection") if column.initial == x[0].upper()
    }
    return (column.concepts & OF_FIGURES) | by_letter


def _repeating(block: list[Column], main: list[Column]) -> list[Column]:
    """The columns that head again what the table has, unless the block carries the table on."""
    has = {concept for column in main for concept in column.concepts | _figures_in(column)}
    adds = {concept for column in block for concept in column.concepts | _figures_in(column)} - has
    is_second_set = sum(c.is_numeric and bool(c.concepts or c.initial) for c in block) > 1
    is_about_actions = any(c.concepts & {"action", "control", "after"} for c in block)
    if is_second_set or is_about_actions or adds & CORE or any(c.role for c in block):
        return []
    repeatable = has & (OF_TEXTS | OF_FIGURES)
    return [c for c in block if c.sample and (c.concepts | _figures_in(c)) & repeatable]


def _has_own_rows(column: Column, main: list[Column]) -> bool:
    """It runs from the top without a gap, and ends where the table does not."""
    own, table = sorted(column.sample), {row for each in main for row in each.sample}
    rows = sorted(table.union(own))
    is_packed = own in (rows[: len(own)], rows[1 : len(own) + 1])
    return len(own) > 1 and is_packed and own[-1] != max(table, default=0)
