"""The one reader of users' tables: worksheets, defect logs and scoring sheets."""

import re
from dataclasses import dataclass
from typing import Literal

from django.utils.translation import gettext as _
from pydantic import Field

from risk.common import limits
from risk.common.errors import InvalidError
from risk.common.shapes import Label, Shape, Text
from risk.common.strict_json import Readable
from risk.files.tables.cells import Sheet
from risk.files.tables.decoding import decode, marked_encoding
from risk.files.tables.delimited import Recogniser, best_separator, read_delimited
from risk.files.tables.markdown import is_markdown, read_markdown
from risk.files.tables.workbooks import SIGNATURES, read_workbook, refusal, wrong_kind

EXTENSIONS = ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt,.md,.markdown"
CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0e-\x19]")
MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|meta)", re.IGNORECASE)


class TableOptions(Shape):
    """Each is told from the file if it is left out."""

    sheet: Text = Field("", description="The sheet's name")
    encoding: Label = Field("", description="Of a text file, such as utf-8 or cp1254")
    separator: Literal["", ",", ";", "\t", "|"] = ""
    decimal: Literal["", ".", ","] = Field("", description="The decimal mark")
    dates: Literal["", "day-first", "month-first"] = Field("", description="For 01/02/2026")


@dataclass(frozen=True)
class TableFile:
    sheets: list[Sheet]
    # These three are for text files alone, and Markdown has no separator.
    encoding: str = ""
    encoding_is_guess: bool = False
    separator: str = ""

    def candidates(self, name: str) -> list[Sheet]:
        """The sheet of that name, or else all that could be read, the visible ones first."""
        sheets = self.sheets
        if name and not self.separator:
            sheets = [each for each in sheets if each.name == name] or [
                each for each in sheets if each.name.strip().lower() == name.strip().lower()
            ]
            if not sheets:
                message = _("There is no sheet “%(name)s”. The workbook has: %(names)s.")
                values = {"name": name, "names": ", ".join(each.name for each in self.sheets)}
                raise InvalidError.of("sheet", "unknown_sheet", message % values)
        if filled := [each for each in sheets if any(map(any, each.rows))]:
            return sorted(filled, key=lambda each: each.hidden)
        if stray := next((each for each in sheets if each.stray), None):
            raise refusal("limit", too_far_out(stray))
        raise refusal("empty", _("This sheet is empty.") if name else _("This file is empty."))


def too_far_out(sheet: Sheet) -> str:
    message = _(
        "Cell %(cell)s lies past the limit of %(limit)s cells, counted from A1. "
        "If it is a stray one, delete its row."
    )
    cell = f"{sheet.name}!{sheet.stray}" if sheet.name else sheet.stray
    return message % {"cell": cell, "limit": f"{limits.SHEET_CELLS:,}"}


def limited_bytes(stream: Readable) -> bytes:
    raw = stream.read(limits.SPREADSHEET_BYTES + 1)
    if len(raw) > limits.SPREADSHEET_BYTES:
        message = _("This file is larger than the limit of %d MB for a spreadsheet.")
        raise refusal("limit", message % (limits.SPREADSHEET_BYTES // limits.MEGABYTE))
    return raw


def read_table_file(raw: bytes, options: TableOptions, recognise: Recogniser) -> TableFile:
    if raw.startswith(SIGNATURES):
        return TableFile(read_workbook(raw))
    if raw.startswith(b"%PDF"):
        raise wrong_kind(_("a PDF document"))
    if (
        not marked_encoding(raw)
        and len(CONTROL_CHARACTERS.findall(raw[:4000].decode("latin-1"))) > 20
    ):
        raise wrong_kind(_("a picture or another file that holds no table"))
    decoded = decode(raw, options.encoding, lambda text: best_separator(text, recognise)[0])
    if MARKUP.match(decoded.text):
        raise wrong_kind(_("a web page or XML, whatever its name says"))
    if (null := decoded.text.find("\x00")) >= 0:
        message = _("Line %d holds a null character, so this is damaged or is no text file.")
        raise refusal("damaged", message % (decoded.text.count("\n", 0, null) + 1))
    if options.separator in ("", "|") and is_markdown(decoded.text):
        return TableFile(read_markdown(decoded.text), decoded.encoding, decoded.is_guess)
    # Old programs end a file with Ctrl-Z.
    sheet, separator = read_delimited(decoded.text.rstrip("\x1a"), options.separator, recognise)
    return TableFile([sheet], decoded.encoding, decoded.is_guess, separator)
