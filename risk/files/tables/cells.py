"""A sheet as plain values, whatever kind of file it came from. Nothing here needs Django."""

import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date, datetime, time

# A blank is "", and an error is its text, as it would be in a CSV file.
Cell = str | float | date
# First row, first column, last row and last column, from 0.
Merge = tuple[int, int, int, int]
# Row and column, from 0.
Place = tuple[int, int]

UNCALCULATED = "#UNCALCULATED"
ERROR = re.compile(
    r"#(?:N/[AD]|N\.A\.|NV|YOK|UNCALCULATED|[¡¿]?[^\W\d][\w/]{1,11}[!?])|Err:\d{3}", re.IGNORECASE
)
# A spreadsheet program would run text that starts so as a formula.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
FORMULA_START = re.compile(f"'*[{re.escape(''.join(FORMULA_STARTS))}]")
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff\u00ad"))


@dataclass(frozen=True, slots=True)
class Struck:
    # The cell's text without the phrases. It is "" if the whole cell is struck through.
    kept: str
    phrases: tuple[str, ...]


@dataclass
class Sheet:
    name: str
    # Rows may differ in length.
    rows: list[list[Cell]]
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    # The address of a cell so far out that the sheet was not read.
    stray: str = ""
    struck: dict[Place, Struck] = field(default_factory=dict)
    comments: dict[Place, str] = field(default_factory=dict)
    # Numbers as their formats show them, such as 0010, where that differs and rounds nothing.
    shown: dict[Place, str] = field(default_factory=dict)
    # `shown` has only the columns before this one.
    shown_width: int = 16_384

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row] if 0 <= row < len(self.rows) else []
        return cells[column] if 0 <= column < len(cells) else ""


def letter(column: int) -> str:
    rest, last = divmod(column, 26)
    return (letter(rest - 1) if rest else "") + chr(ord("A") + last)


def column_at(letters: str) -> int:
    column = 0
    for each in letters:
        column = column * 26 + ord(each) - ord("A") + 1
    return column - 1


def address(row: int, column: int) -> str:
    return f"{letter(column)}{row + 1}"


def verbatim(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, datetime):
        return cell.date().isoformat() if cell.time() == time() else cell.isoformat(" ", "seconds")
    return cell.isoformat() if isinstance(cell, date) else f"{cell:.15g}"


def text_of(cell: Cell) -> str:
    """Without the space around it, or characters that nobody sees."""
    text = verbatim(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(INVISIBLE))
    return text.strip()


def is_error(text: str) -> bool:
    return text[:1] in ("#", "E", "e") and ERROR.fullmatch(text) is not None


def defused(text: str) -> str:
    """For a CSV file. `restored` undoes it, also for text that had an apostrophe of its own."""
    return f"'{text}" if FORMULA_START.match(text) else text


def restored(text: str) -> str:
    return text[1:] if text[:1] == "'" and FORMULA_START.match(text) else text
