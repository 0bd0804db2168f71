"""What all our workbooks share: their look, their print set-up, and text that stays text."""

import io
from collections.abc import Sequence
from datetime import date
from typing import Any

import xlsxwriter

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
A3, A4 = 8, 9
CELL = {"border": 1, "border_color": "#A9B2BE", "valign": "top", "text_wrap": True, "font_size": 9}
CENTRED = {"align": "center"}
HEADING = {"bold": True, "bg_color": "#DCE4EE", "align": "center", "valign": "vcenter"}
STYLES: dict[str, dict[str, Any]] = {
    # As text, or Excel would turn "1-2" into a date once the cell is edited.
    "text": {"num_format": "@"},
    "number": CENTRED,
    "centred": CENTRED | {"num_format": "@"},
    "aside": {"italic": True, "num_format": "@"},
    "date": CENTRED | {"num_format": "yyyy-mm-dd"},
    "quiet": {"font_color": "#535F6F", "num_format": "@"},
    "band": {"bold": True, "bg_color": "#F0F3F7", "num_format": "@"},
    "heading": HEADING,
    "upright": HEADING | {"rotation": 90},
    "group": HEADING | {"bg_color": "#1A5FB4", "font_color": "#FFFFFF"},
    "other_group": HEADING | {"bg_color": "#3D4A5C", "font_color": "#FFFFFF"},
    "label": {"bold": True, "bg_color": "#F0F3F7"},
    "title": {"bold": True, "font_size": 13, "num_format": "@"},
    "note": {"border": 0, "italic": True, "num_format": "@"},
    "input": CENTRED | {"bg_color": "#FFFBE6", "num_format": "@"},
    "H": CENTRED | {"bold": True, "bg_color": "#F8C9C9", "font_color": "#8A1118"},
    "M": CENTRED | {"bg_color": "#FCE9B0"},
    "L": CENTRED | {"bg_color": "#D5EFDD"},
}
LINE_HEIGHT, TALLEST_ROW = 12.5, 409
# Widths count digits of a workbook's default font. In a dense one that is the font of the cells,
# so that this many print at 7 pt or more on A3, also where a wider font stands in for it.
DENSE_FONT = {"font_name": "Arial", "font_size": 9}
DENSE_WIDTH, COLUMN_PADDING = 250, 0.72


class Book:
    """Rows must be written from the top down: they go to disk as they come."""

    def __init__(self, title: str, *, is_dense: bool = False) -> None:
        self.title, self.is_dense, self._file = title, is_dense, io.BytesIO()
        font = {"default_format_properties": DENSE_FONT} if is_dense else {}
        self._book = xlsxwriter.Workbook(self._file, {"constant_memory": True} | font)
        self._book.set_properties({"title": title})
        # In bold, the long words of a heading would not fit a narrow column.
        light = {x: STYLES[x] | {"bold": False} for x in ("heading", "upright") if is_dense}
        self.styles = {
            name: self._book.add_format(CELL | x) for name, x in (STYLES | light).items()
        }

    def add_sheet(
        self, name: str, widths: Sequence[float], paper: int = A4, *, as_given: bool = False
    ) -> "Page":
        """In a dense workbook the columns are spread over A3, unless they are `as_given`."""
        if self.is_dense and not as_given:
            share = min((DENSE_WIDTH - 1.5 * len(widths)) / sum(widths), 1.25)
            widths, paper = [each * share for each in widths], A3
        return Page(self, self._book.add_worksheet(name), widths, paper)

    def content(self) -> bytes:
        self._book.close()
        return self._file.getvalue()


class Page:
    def __init__(self, book: Book, sheet: Any, widths: Sequence[float], paper: int) -> None:
        self.styles, self.sheet, self.widths, self.row = book.styles, sheet, widths, 0
        # In points, of the spans and the headings.
        self.height_so_far = 0.0
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_landscape()
        sheet.set_paper(paper)
        sheet.fit_to_pages(1, 0)
        side = 0.3 if book.is_dense else 0.4
        sheet.set_margins(side, side, 0.5, 0.6)
        sheet.hide_gridlines(2)
        # In a footer & starts a command.
        title = " ".join(book.title[:100].split()).replace("&", "&&")
        size = 9 if book.is_dense else 8
        sheet.set_footer(f"&L&{size} {title}&R&{size} &A, &P / &N")

    def write(self, column: int, value: Any, style: str = "") -> None:
        if value is None or value == "":
            self.sheet.write_blank(self.row, column, None, self.styles[style or "text"])
        elif isinstance(value, str):
            self.sheet.write_string(self.row, column, value, self.styles[style or "text"])
        elif isinstance(value, date) and value.year > 1900:
            self.sheet.write_datetime(self.row, column, value, self.styles["date"])
        elif isinstance(value, date):
            self.write(column, value.isoformat())
        else:
            self.sheet.write_number(self.row, column, value, self.styles[style or "number"])

    def add_row(self, values: Sequence[Any], styles: Sequence[str] = ()) -> None:
        # Left to itself, LibreOffice would show wrapped text on one line's height.
        texts = [(x, w) for x, w in zip(values, self.widths, strict=False) if isinstance(x, str)]
        lines = max((_lines(*each) for each in texts), default=1)
        if lines > 1:
            self.sheet.set_row(self.row, min(LINE_HEIGHT * lines + 2, TALLEST_ROW))
        self._put(values, styles)

    def _put(self, values: Sequence[Any], styles: Sequence[str]) -> None:
        for column, value in enumerate(values):
            self.write(column, value, styles[column] if styles else "")
        self.row += 1

    def span(self, first: int, last: int, text: str, style: str) -> None:
        if last > first:
            self.sheet.merge_range(self.row, first, self.row, last, "", self.styles[style])
        self.write(first, text, style)

    def merge_down(self, column: int, count: int) -> None:
        """With no style, nothing is written to the rows below, which would end this one."""
        self.sheet.merge_range(self.row, column, self.row + count - 1, column, "", None)

    def add_line(self, text: str, style: str = "note") -> None:
        self.add_spans([(len(self.widths), text, style)])

    def add_spans(self, spans: Sequence[tuple[int, str, str]]) -> None:
        """Each is its number of columns, text and style. Excel fits no row to merged text."""
        first, height = 0, LINE_HEIGHT
        for count, text, style in spans:
            self.span(first, first + count - 1, text, style)
            size = 1.5 if style == "title" else 1
            width = sum(self.widths[first : first + count]) / size
            lines = _lines(text, width)
            first, height = first + count, max(height, LINE_HEIGHT * size * min(lines, 4))
        self.sheet.set_row(self.row, height + 2)
        self.height_so_far += height + 2
        self.row += 1

    def add_fields(self, fields: Sequence[tuple[str, str]], style: str = "text") -> None:
        """Labels and values side by side, each over as many columns as it needs."""
        spans: list[tuple[int, str, str]] = []
        first = 0
        for label, value in fields:
            for text, look, wanted in (
                (f"{label}:", "label", 14),
                (value, style, 100 / len(fields)),
            ):
                # Each cell that is still to come needs a column.
                count, most = 1, len(self.widths) - first - (2 * len(fields) - len(spans) - 1)
                while count < most and sum(self.widths[first : first + count]) < wanted:
                    count += 1
                spans.append((count, text, look))
                first += count
        self.add_spans(spans)

    def add_headings(
        self, headings: Sequence[str], top: int | None = None, frozen: int = 1, height: float = 0
    ) -> None:
        """They stay in view and are printed on each page, from the row `top`."""
        styles = ["upright" if width < 6.5 else "heading" for width in self.widths]
        height = height or (70 if "upright" in styles else 40)
        self.sheet.set_row(self.row, height)
        self.height_so_far += height
        self.sheet.repeat_rows(self.row if top is None else top, self.row)
        self._put(headings, styles)
        self.sheet.freeze_panes(self.row, frozen)


def _lines(text: str, width: float) -> int:
    """An estimate, on the safe side. A Chinese character is as wide as two letters."""
    lengths = (
        len(x) if x.isascii() else len(x.encode("gb18030", "replace")) for x in text.split("\n")
    )
    return sum(1 if length <= width * 1.1 else int(length / width) + 1 for length in lengths)
