"""Numbers and dates as people write them. The other cells settle a doubt, or else it is named."""

import re
from collections.abc import Iterable
from datetime import date

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.common.numbers import plain

YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?:[T ]\d.*)?")
YEAR_LAST = re.compile(r"(\d{1,2})([-/.])(\d{1,2})\2(\d{4})(?: \d.*)?")


def _as_number(text: str, decimal: str) -> float | None:
    thousands = "[" + ("," if decimal == "." else ".") + " \u00a0\u202f']"
    pattern = rf"-?(\d{{1,20}}|[1-9]\d{{0,2}}({thousands}\d{{3}}){{1,6}})([{decimal}]\d+)?"
    pattern += r"([eE][-+]?\d\d?)?"
    if not re.fullmatch(pattern, text):
        return None
    return float(re.sub(thousands, "", text).replace(decimal, "."))


class NumberReader:
    def __init__(self, texts: Iterable[str], decimal: str = "") -> None:
        readings = {
            tuple(m for m in ".," if _as_number(text, m) is not None) for text in set(texts)
        }
        shown = [marks[0] for marks in readings if len(marks) == 1]
        self.decimal = decimal or (shown[0] if len(shown) == 1 else "")

    def read(self, text: str) -> int | float:
        readings = {_as_number(text, mark) for mark in self.decimal or ".,"}
        numbers = [number for number in readings if number is not None]
        if len(numbers) == 1:
            return plain(numbers[0])
        if numbers:
            message = _("“%s” can be read in two ways. Say which decimal mark the file uses.")
            raise InvalidError.of("", "ambiguous", message % text)
        raise InvalidError.of("", "not_a_number", _("“%s” is not a number.") % text[:60])


class DayReader:
    def __init__(self, texts: Iterable[str], order: str = "") -> None:
        shown = set()
        for match in filter(None, map(YEAR_LAST.fullmatch, texts)):
            if int(match[3]) > 12:
                shown.add("month-first")
            elif int(match[1]) > 12 or match[2] == ".":
                shown.add("day-first")
        self.order = order or (shown.pop() if len(shown) == 1 else "")

    def read(self, text: str) -> date:
        parts: tuple[str, ...] = ()
        if match := YEAR_FIRST.fullmatch(text):
            parts = match.groups()
        elif match := YEAR_LAST.fullmatch(text):
            if not self.order and int(match[1]) != int(match[3]):
                message = _("Is “%s” day first or month first? Say how the file writes dates.")
                raise InvalidError.of("", "ambiguous", message % text)
            parts = match.group(4, 1, 3) if self.order == "month-first" else match.group(4, 3, 1)
        try:
            year, month, day = map(int, parts)
            return date(year, month, day)
        except ValueError:
            message = _("“%s” is not a date. Write it as in 2026-03-31.") % text[:60]
            raise InvalidError.of("", "not_a_date", message) from None
