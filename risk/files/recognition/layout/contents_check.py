"""What the cells of a column say against its heading."""

import re

from django.utils.translation import gettext as _

from risk.common.written_values import readings_of
from risk.files.recognition.layout.columns import Column
from risk.files.recognition.layout.grid import Grid
from risk.files.recognition.layout.header import Header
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
    for block in [each for each in blocks if each is not main and _is_own_list(each, main)]:
        message = _("This is a list of its own beside the table, and is left out: “%s”.")
        titles = ", ".join(c.title[:40] for c in block[:10] if c.title)
        _leave_out(block, message % titles, doubts)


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


def _is_own_list(block: list[Column], main: list[Column]) -> bool:
    """It heads again what the table has, and its rows do not keep step with the table's."""
    rows = sorted({row for column in block for row in column.sample})
    table = sorted({row for column in main for row in column.sample})
    if not rows or not table or any(column.role for column in block):
        return False
    has = {concept for column in main for concept in column.concepts}
    has |= {
        x
        for c in main
        for x in ("severity", "occurrence", "detection")
        if c.initial == x[0].upper()
    }
    if not has & OF_FIGURES or any(c.concepts & {"action", "control", "after"} for c in block):
        return False
    repeats = {x for column in block for x in column.concepts} & has & (OF_TEXTS | OF_FIGURES)
    is_second_set = sum(c.is_numeric and bool(c.concepts or c.initial) for c in block) > 1
    is_packed = rows == list(range(rows[0], rows[-1] + 1)) and rows[0] <= table[0] + 1
    is_out_of_step = is_packed and len(rows) > 1 and rows != table
    return bool(repeats) and is_out_of_step and not is_second_set
