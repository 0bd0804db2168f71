"""Draws the AIAG & VDA form: its bands, its merged cells, and where its pages end."""

from functools import lru_cache
from itertools import groupby

from risk.document.snapshots import Snapshot
from risk.files.recognition.words.standard_forms import FormColumn
from risk.files.recognition.words.vda_form import OF_CAUSES, REFERENCES_BAND
from risk.files.workbooks.custom_columns import offer_choices
from risk.files.workbooks.export_mark import ExportMark, mark_columns
from risk.files.workbooks.title_block import TitleBlock
from risk.files.workbooks.vda_columns import form_columns
from risk.files.workbooks.vda_rows import FormRow, form_rows
from risk.files.workbooks.workbook import A3, COLUMN_PADDING, DENSE_WIDTH, TALLEST_ROW, Book, Page

LINE, UPRIGHT_HEIGHT = 11.5, 116
# In points of paper, and the largest scale at which the usual fonts print a full width.
PAGE_HEIGHT, LARGEST_SCALE = 760, 0.9
MOST_PAGE_BREAKS = 1023
NUMBERS = ("S", "O", "D", "S_after", "O_after", "D_after", "code", "special_characteristic")
LEGEND = "AP is the action priority: H high, M medium, L low."


def add_form_sheet(
    book: Book, snapshot: Snapshot, title: TitleBlock, only: str, mark: ExportMark | None
) -> None:
    rows = form_rows(snapshot, only)
    columns, printed = form_columns(snapshot, rows)
    columns += mark_columns(mark)
    page = book.add_sheet("FMEA", [each.width for each in columns], A3, as_given=True)
    title.add_to_form(page, printed, LEGEND)
    above = page.height_so_far
    bands = [(len(list(same)), name) for name, same in groupby(x.group for x in columns)]
    page.add_spans([(count, name, _band_style(n, name)) for n, (count, name) in enumerate(bands)])
    lines = max((_lines(x.heading, int(x.width + 2)) for x in columns if x.width >= 6.5), default=1)
    page.add_headings(
        [x.heading for x in columns], page.row - 1, height=max(lines * LINE + 4, UPRIGHT_HEIGHT)
    )
    width = sum(each.width + COLUMN_PADDING for each in columns[:printed])
    scale = min(LARGEST_SCALE * DENSE_WIDTH / width, 1)
    room, first = PAGE_HEIGHT / scale - (page.height_so_far - above), page.row
    starts = _page_starts(rows, columns, room, above)
    for position in starts:
        # A cell that is merged across two pages would be blank on the second.
        rows[position].merged.clear()
    page.sheet.set_h_pagebreaks([first + each for each in starts[:MOST_PAGE_BREAKS]])
    spans = _spans(rows, columns)
    for position, height in enumerate(_heights(rows, columns, spans)):
        _add_row(page, rows[position], columns, spans[position], height)
    offer_choices(page, first, columns, snapshot.document.columns)
    page.sheet.print_area(0, 0, page.row - 1, printed - 1)


def _band_style(position: int, name: str) -> str:
    if name in ("", REFERENCES_BAND):
        return "heading"
    return "group" if position % 2 else "other_group"


def _add_row(
    page: Page, row: FormRow, columns: list[FormColumn], spans: dict[int, int], height: float
) -> None:
    page.sheet.set_row(page.row, height)
    for position, column in enumerate(columns):
        if spans.get(position, 1) > 1:
            page.merge_down(position, spans[position])
        value = None if column.role in row.merged else row.cells.get(column.role)
        page.write(position, value, _style(row, column))
    page.row += 1


def _style(row: FormRow, column: FormColumn) -> str:
    role = column.role
    if role in ("priority", "priority_after"):
        return row.cells.get(role) or "number"
    if role in ("code", "special_characteristic"):
        return "centred"
    if role in NUMBERS or role[0] == "=":
        return "number"
    if role == "effect" and row.cells.get("severity_of") == OF_CAUSES:
        return "aside"
    return "quiet" if column.group == REFERENCES_BAND else ""


def _spans(rows: list[FormRow], columns: list[FormColumn]) -> list[dict[int, int]]:
    """For each row, by column: over how many rows the cell that starts there goes."""
    spans: list[dict[int, int]] = [{} for _row in rows]
    for position, column in enumerate(columns):
        top = 0
        for index, row in enumerate(rows):
            if index and column.role in row.merged:
                spans[top][position] = index - top + 1
            else:
                top = index
    return spans


def _heights(
    rows: list[FormRow], columns: list[FormColumn], spans: list[dict[int, int]]
) -> list[float]:
    """No program fits a row to the text of a merged cell."""
    heights, needs = [LINE + 3] * len(rows), []
    printed = [(n, x) for n, x in enumerate(columns) if x.group != REFERENCES_BAND]
    for index, row in enumerate(rows):
        for position, column in printed:
            text = row.cells.get(column.role)
            if isinstance(text, str) and column.role not in row.merged:
                height = _lines(text, int(column.width + 0.5)) * LINE + 3
                if position in spans[index]:
                    needs.append((spans[index][position], index, height))
                elif height > heights[index]:
                    heights[index] = height
    for count, index, height in sorted(needs):
        if (lacking := height - sum(heights[index : index + count])) > 0:
            heights[index : index + count] = [
                x + lacking / count for x in heights[index : index + count]
            ]
    return [min(each, TALLEST_ROW) for each in heights]


def _page_starts(
    rows: list[FormRow], columns: list[FormColumn], room: float, used: float
) -> list[int]:
    """A mode stays on one page if it can. Each is measured as if it were the first on its page."""
    firsts, starts = [n for n, row in enumerate(rows) if row.starts_block], []
    for first, end in zip(firsts, [*firsts[1:], len(rows)], strict=False):
        block = rows[first:end]
        alone = [FormRow(block[0].cells), *block[1:]]
        height = sum(_heights(block, columns, _spans(block, columns)))
        at_top = sum(_heights(alone, columns, _spans(alone, columns)))
        is_new = "process" not in block[0].merged
        if first and used + (at_top if is_new else height) > room:
            starts.append(first)
            used, is_new = 0, True
        used += at_top if is_new else height
        used = used % room if used > room else used
    return starts


@lru_cache(maxsize=4096)
def _lines(text: str, width: int) -> int:
    """Of text that is wrapped at its spaces. A Chinese character is as wide as two letters."""
    count = 0
    for line in text.split("\n"):
        filled, count = -1, count + 1
        for word in line.split():
            length = len(word) if word.isascii() else sum(1 + (x >= "\u2e80") for x in word)
            if filled >= 0 and filled + 1 + length > width:
                filled, count = -1, count + 1
            more, filled = divmod(filled + length, max(width, 1))
            count, filled = count + more, filled + 1
    return count
