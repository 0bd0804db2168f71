"""The heading of an export's last column, which says of which study and state the file is.

A heading outlasts sorting and saving in any format, as no hidden sheet or property of a file does.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from risk.files.recognition.words.standard_forms import FormColumn
from risk.files.recognition.words.vda_form import REFERENCES_BAND

MARK_ROLE = "export_mark"
HEADING = re.compile(r"Export\sreference\s([0-9a-f]{10})-([0-9a-f]{16})(?:-(P[\d.]+))?")


class ExportMark(NamedTuple):
    study: str
    state: str
    # The place of the one process that the file holds.
    only: str = ""


def mark_columns(mark: ExportMark | None) -> list[FormColumn]:
    heading = f"Export reference {'-'.join(filter(None, mark or ()))}"
    return [FormColumn(MARK_ROLE, heading, 18, REFERENCES_BAND)] if mark else []


def mark_in(headings: Iterable[str]) -> ExportMark | None:
    match = next(filter(None, map(HEADING.search, headings)), None)
    return ExportMark(*match.groups("")) if match else None
