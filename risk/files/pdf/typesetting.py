"""Text and tables for the PDF. Every text passes through `Typesetter.drawable`."""

import io
import threading
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import pymupdf_fonts
from reportlab.lib import colors
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph, Table

from risk.common.numbers import figure

REGULAR, BOLD = "FiraGO", "FiraGO-Bold"
ACCENT, DANGER, QUIET, LINE, SHADE = map(
    colors.HexColor, ("#1a5fb4", "#a51d24", "#535f6f", "#b9c1cc", "#eceff3")
)
INDENT = 9
TINTS = {"H": "#f8c9c9", "M": "#fce9b0", "L": "#d5efdd"}
# ReportLab's fonts keep state while a document is being written.
ONE_AT_A_TIME = threading.Lock()


def _style(size: float, font: str = REGULAR, **more: Any) -> ParagraphStyle:
    return ParagraphStyle(
        f"{font}{size}", fontName=font, fontSize=size, leading=size * 1.28, **more
    )


STYLES = {
    "title": _style(20, BOLD, spaceAfter=4),
    "heading": _style(13, BOLD, spaceBefore=14, spaceAfter=5, textColor=ACCENT),
    "text": _style(9.5, spaceAfter=4),
    "quiet": _style(8.5, spaceAfter=4, textColor=QUIET),
    "warning": _style(9.5, spaceAfter=4, textColor=DANGER),
    "cell": _style(7.5),
    "number": _style(7.5, alignment=2),
    "head": _style(7.5, BOLD),
}


@cache
def _glyphs() -> frozenset[int]:
    fonts = [
        TTFont(name, io.BytesIO(pymupdf_fonts.myfont(key)))
        for name, key in ((REGULAR, "figo"), (BOLD, "figbo"))
    ]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph) & frozenset(fonts[1].face.charToGlyph)


class Typesetter:
    def __init__(self, width: float) -> None:
        self.width, self.glyphs = width, _glyphs()
        self.missing: set[str] = set()

    def drawable(self, text: str) -> str:
        """A character that cannot be drawn is written as its code, and remembered."""
        text = unicodedata.normalize("NFC", text.replace("\t", " ").replace("\r", ""))
        if text.isascii() and text.replace("\n", "").isprintable():
            return text
        lacking = {x for x in text if x != "\n" and not self._can_draw(x)}
        self.missing |= lacking
        return "".join(f"[{code_of(x)}]" if x in lacking else x for x in text)

    def _can_draw(self, character: str) -> bool:
        # The font has these scripts, but set letter by letter from the left they would be wrong.
        needs_shaping = "\u0590" <= character <= "\u0eff" or "\ufb1d" <= character <= "\ufefc"
        return ord(character) in self.glyphs and character >= " " and not needs_shaping

    def paragraph(self, text: Any, style: str = "text") -> Paragraph:
        return Paragraph(escape(self.drawable(str(text))).replace("\n", "<br/>"), STYLES[style])

    def table(self, columns: Sequence[tuple[str, float]], rows: Sequence[Sequence[Any]]) -> Table:
        """Columns are headings with relative widths. A `Figure` is set to the right."""
        total = sum(width for _heading, width in columns)
        look: list[tuple[Any, ...]] = [
            ("GRID", (0, 0), (-1, -1), 0.4, LINE),
            ("BACKGROUND", (0, 0), (-1, 0), SHADE),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("FONTNAME", (0, 0), (-1, -1), REGULAR),
            ("FONTSIZE", (0, 0), (-1, -1), 7.5),
            *((f"{side}PADDING", (0, 0), (-1, -1), 3) for side in ("LEFT", "RIGHT")),
        ]
        cells: list[list[Any]] = [[self.paragraph(heading, "head") for heading, _width in columns]]
        for row in rows:
            for column, value in enumerate(row):
                if isinstance(value, Figure) and (tint := TINTS.get(value.rpartition("→ ")[2][:1])):
                    place = (column, len(cells))
                    look.append(("BACKGROUND", place, place, colors.HexColor(tint)))
                elif isinstance(value, Indented):
                    place = (column, len(cells))
                    look.append(("LEFTPADDING", place, place, 3 + INDENT * value.depth))
            cells.append([self._cell(x) for x in row])
        widths = [self.width * width / total for _heading, width in columns]
        # A row splits only if it is taller than a page.
        return Table(cells, widths, style=look, repeatRows=1, splitInRow=1, spaceAfter=6)

    def _cell(self, value: Any) -> Paragraph | str:
        text = value.text if isinstance(value, Indented) else value
        return (
            self.paragraph(text, "number" if isinstance(text, Figure) else "cell") if text else ""
        )


class Figure(str):
    """A number or a priority in a table."""


class Indented(NamedTuple):
    """A name in a tree."""

    text: str
    depth: int


def rating_change(before: float | None, now: float | None) -> Figure:
    return Figure(
        figure(now) if before == now else f"{figure(before) or '–'} → {figure(now) or '–'}"
    )


def code_of(character: str) -> str:
    return f"U+{ord(character):04X}"
