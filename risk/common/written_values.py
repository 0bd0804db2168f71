"""Numbers and dates as people write them. The other cells settle a doubt, or else it is named."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.common.folding import folded
from risk.common.numbers import LARGEST_MEASUREMENT, plain

YEAR_FIRST = re.compile(r"(\d{4})\s?[-/.年]\s?(\d{1,2})\s?[-/.月]\s?(\d{1,2})日?")
YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
DAY_THEN_NAME = re.compile(
    r"(\d{1,2})(?:st|nd|rd|th|er|\.)?[- /]?(?:de )?([^\W\d_]{3,10})\.?,?[- /]?(?:de )?(\d{4}|\d\d)"
)
NAME_THEN_DAY = re.compile(r"([^\W\d_]{3,10})\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})")
TIME_OF_DAY = re.compile(r"(?:T|,? +)\d{1,2}:\d\d.*", re.IGNORECASE)
MIDNIGHT = re.compile(r"(?:T|,? +)(?:0?0:00(?::00)?|12:00(?::00)? ?AM)$", re.IGNORECASE)
WEEKDAY = re.compile(r"^[^\W\d_]+day,? ", re.IGNORECASE)
ANY_DAY = re.compile(
    "|".join(
        rf"(?<![\w.])(?:{each.pattern})(?!\d)".replace(r"\2", "[-/.]")
        for each in (YEAR_FIRST, YEAR_LAST, DAY_THEN_NAME, NAME_THEN_DAY)
    )
)
# English, German, Turkish, French, Spanish and Portuguese, folded.
MONTHS = (
    "january januar ocak janvier enero janeiro",
    "february februar subat fevrier febrero fevereiro",
    "march marz mrz mart mars marzo marco",
    "april nisan avril abril",
    "may mai mayis mayo maio",
    "june juni haziran juin junio junho",
    "july juli temmuz juillet julio julho",
    "august agustos aout agosto",
    "september eylul septembre septiembre setembro",
    "october oktober ekim octobre octubre outubro",
    "november kasim novembre noviembre novembro",
    "december dezember aralik decembre diciembre dezembro",
)
# Excel's day numbers for 1970 to 2099. Other numbers are no dates.
SERIAL_DAYS = range(25_569, 73_051)
CURRENCY = re.compile(r"^(?:[€$£₺¥]|R\$) ?| ?(?:[€$£₺¥]|TL|EUR|USD)$")


def _as_number(text: str, decimal: str) -> float | None:
    thousands = "[" + ("," if decimal == "." else ".") + " ']"
    whole = rf"(\d{{1,20}}|[1-9]\d{{0,2}}({thousands}\d{{3}}){{1,6}})"
    pattern = rf"[-+]?({whole}([{decimal}]\d+)?|[{decimal}]\d+)([eE][-+]?\d\d?)?"
    if not re.fullmatch(pattern, text, re.ASCII):
        return None
    return float(re.sub(thousands, "", text).replace(decimal, "."))


def _bare(text: str) -> str:
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return CURRENCY.sub("", text.replace("−", "-").replace("’", "'").strip())


def readings_of(text: str) -> list[float]:
    """None for a text that is no number, and two for one such as 1.200."""
    if text.isascii() and text.isdigit() and len(text) < 20:
        return [float(text)]
    bare = _bare(text) if len(text) < 50 else ""
    return sorted({x for mark in ".," if (x := _as_number(bare, mark)) is not None})


class NumberReader:
    def __init__(self, texts: Iterable[object], decimal: str = "") -> None:
        bare = {_bare(x) for x in set(texts) if isinstance(x, str) and not x.isdigit()}
        readings = {tuple(m for m in ".," if _as_number(text, m) is not None) for text in bare}
        shown = [marks[0] for marks in readings if len(marks) == 1]
        self.decimal = decimal or (shown[0] if len(shown) == 1 else "")

    def read(self, text: object) -> int | float:
        if isinstance(text, float) and abs(text) <= LARGEST_MEASUREMENT:
            return plain(text)
        text = str(text)
        readings = {_as_number(_bare(text), mark) for mark in self.decimal or ".,"}
        numbers = [x for x in readings if x is not None and abs(x) <= LARGEST_MEASUREMENT]
        if len(numbers) == 1:
            return plain(numbers[0])
        if numbers:
            message = _("“%s” can be read in two ways. Say which decimal mark the file uses.")
            raise InvalidError.of("", "ambiguous", message % text)
        raise InvalidError.of("", "not_a_number", _("“%s” is not a number.") % text[:60])


class DayReader:
    def __init__(self, texts: Iterable[object], order: str = "") -> None:
        shown = set()
        for text in {x for x in texts if isinstance(x, str)}:
            for found in ANY_DAY.finditer(text):
                if match := YEAR_LAST.fullmatch(found[0]):
                    if int(match[3]) > 12:
                        shown.add("month-first")
                    elif int(match[1]) > 12 or match[2] == ".":
                        shown.add("day-first")
        self.order = order or (shown.pop() if len(shown) == 1 else "")

    def read(self, text: object) -> date:
        if isinstance(text, date):
            return text.date() if isinstance(text, datetime) else text
        text = f"{text:.15g}" if isinstance(text, float) else str(text)
        bare = WEEKDAY.sub("", TIME_OF_DAY.sub("", unicodedata.normalize("NFKC", text).strip()))
        if (serial := re.fullmatch(r"(\d{5})([.,]\d+)?", bare)) and int(serial[1]) in SERIAL_DAYS:
            return date(1899, 12, 30) + timedelta(days=int(serial[1]))
        try:
            year, month, day = map(int, self._parts(bare))
            return date(year + 2000 if year < 70 else year + 1900 * (year < 100), month, day)
        except ValueError:
            message = _("“%s” is not a date. Write it as in 2026-03-31.") % text[:60]
            raise InvalidError.of("", "not_a_date", message) from None

    def _parts(self, text: str) -> tuple[str | int, ...]:
        if match := YEAR_FIRST.fullmatch(text) or re.fullmatch(r"(20\d\d)(\d\d)(\d\d)", text):
            return match.groups()
        if match := DAY_THEN_NAME.fullmatch(folded(text)):
            return match[3], _month(match[2]), match[1]
        if match := NAME_THEN_DAY.fullmatch(folded(text)):
            return match[3], _month(match[1]), match[2]
        if match := YEAR_LAST.fullmatch(text):
            if not self.order and int(match[1]) != int(match[3]):
                message = _("Is “%s” day first or month first? Say how the file writes dates.")
                raise InvalidError.of("", "ambiguous", message % text)
            return match.group(4, 1, 3) if self.order == "month-first" else match.group(4, 3, 1)
        return ()


def is_only_a_day(text: str) -> bool:
    """Reading it as a date loses nothing. A bare number could be anything, and is none."""
    bare = WEEKDAY.sub("", MIDNIGHT.sub("", text.strip()))
    return len(bare) < 40 and bool(ANY_DAY.fullmatch(folded(bare)))


def looks_like_day(text: str) -> bool:
    """Also as "4-Mar", which is how a spreadsheet shows a number that it took for a date."""
    short = re.fullmatch(r"(?:\d\d?\W{1,2})?([^\W\d]{3,9})(?:\W{1,2}\d{1,4})?", folded(text))
    return bool(ANY_DAY.search(text) or (short and short[1] != short[0] and _month(short[1])))


def _month(name: str) -> int:
    """0, which no date has, unless the name begins that of just one month."""
    months = [n for n, names in enumerate(MONTHS, start=1) if f" {name}" in f" {names}"]
    return months[0] if len(months) == 1 else 0


NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII | re.IGNORECASE)
# A thousand to some, and one to others.
AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def measured_number(value: Any, field: str) -> float:
    if isinstance(value, str) and NUMBER.fullmatch(text := value.strip().replace("−", "-")):
        value = value if AMBIGUOUS.fullmatch(text) else float(text.replace(",", "."))
    if type(value) not in (int, float) or abs(value) > LARGEST_MEASUREMENT:
        message = _("“%s” is not a usable number. Write it without thousands marks, as in 1234.5.")
        raise InvalidError.of(field, "not_a_number", message % str(value)[:60])
    return float(value)
