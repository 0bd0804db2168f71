"""The pipe tables of a Markdown file as sheets, in which a row's number is its line's.

Only plain markup is taken off. A full parser would read the asterisks of 5*3*2 as emphasis.
"""

import html
import re

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError
from risk.files.tables.cells import Cell, Sheet
from risk.files.tables.formatting import note_runs
from risk.files.tables.workbooks import refusal

RULE = re.compile(
    r"^(?=[^\n]*\|)(?=[^\n]*(?:--|:-|-:))[ \t]*+\|?+"
    r"(?:[ \t]*+:?-++:?[ \t]*+(?:\||(?=\r?$)))++[ \t]*+\r?$",
    re.MULTILINE,
)
QUOTED_CELL = re.compile(r'(?<![^,;\t\n])"(?:[^"]++|"")*+"(?![^,;\t\r\n])')
HEADING = re.compile(r" {0,3}#{1,6}[ \t]+(.*)")
BAR = re.compile(r"(?<!\\)\|")
HAS_MARKUP = re.compile(r"[*_`<\[\\&~]")
EMPHASIS = re.compile(r"(?<![\w\\*])(\*{1,3}|_{1,3}|`)(?=\S)([^*_`]++)(?<=\S)\1(?!\w)")
LINK = re.compile(r"\[([^\[\]]++)\]\(([^()\s]++)\)")
LINE_BREAK = re.compile(r"<br ?/?>", re.IGNORECASE)
ESCAPE = re.compile(r"\\([!-/:-@\[-`{-~])|&#?\w{1,8};")
STRUCK = re.compile(r"~~([^~]++)~~|<(?:s|del)>([^<]++)</(?:s|del)>")


def is_markdown(text: str) -> bool:
    """A table inside one cell of a CSV file does not count."""
    return "|" in text and bool(RULE.search(text) and RULE.search(QUOTED_CELL.sub("", text), 1))


def read_markdown(text: str) -> list[Sheet]:
    if text.count("\n") + text.count("|") > limits.SHEET_CELLS:
        raise _too_large()
    lines = re.split(r"\r?\n", text)
    tables: dict[str, Sheet] = {}
    # A legend may stand in the prose.
    prose = Sheet(_("Text around the tables"), [], hidden=True)
    table, heading, is_comment, room = None, "", False, limits.SHEET_CELLS
    for row, line in enumerate(lines):
        is_comment |= line.lstrip().startswith("<!--")
        if is_comment:
            is_comment = "-->" not in line
        elif table and BAR.search(line) and not HEADING.match(line):
            if not RULE.match(line):
                room -= _add_row(table, row, line)
        elif "|" in line and RULE.match("".join(lines[row + 1 : row + 2])):
            name = heading or _("Table %d") % (len(tables) + 1)
            name = f"{name} ({len(tables) + 1})" if name in tables else name
            table = tables[name] = Sheet(name, [])
            room -= _add_row(table, row, line)
        elif BAR.match(line.lstrip()) and tables:
            # A blank line, or a remark, does not cut a table's last rows off.
            table = tables[next(reversed(tables))]
            room -= _add_row(table, row, line)
        else:
            table = None
            if titled := HEADING.match(line):
                heading = _plain(titled[1].strip("# \t")[:100])
            if line.strip():
                prose.rows += [[]] * (row - len(prose.rows)) + [[_plain(line.strip())]]
        if room < 0:
            raise _too_large()
    return [*tables.values(), *([prose] if prose.rows else [])]


def _add_row(table: Sheet, row: int, line: str) -> int:
    """How many cells it takes up, with the blank rows above it."""
    written = BAR.split(line.strip().removeprefix("|"))
    cells: list[Cell] = []
    for text in map(str.strip, written if written[-1] else written[:-1]):
        if HAS_MARKUP.search(text):
            pieces = STRUCK.split(_plain(text))
            runs = [(piece, at % 3 > 0) for at, piece in enumerate(pieces) if piece]
            note_runs(table, (row, len(cells)), runs)
            cells.append("".join(piece for piece, _is_struck in runs))
        else:
            cells.append(text)
    skipped = row - len(table.rows)
    table.rows += [[]] * skipped + [cells]
    if len(cells) * len(table.rows) > limits.SHEET_CELLS:
        raise _too_large()
    return skipped + len(cells)


def _plain(text: str) -> str:
    text = LINK.sub(r"\1 (\2)", EMPHASIS.sub(r"\2", LINE_BREAK.sub("\n", text)))
    return ESCAPE.sub(lambda match: match[1] or html.unescape(match[0]), text)


def _too_large() -> InvalidError:
    message = _("The tables of this file pass the limit of %s cells, counted from its first line.")
    return refusal("limit", message % f"{limits.SHEET_CELLS:,}")
