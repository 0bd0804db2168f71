"""A defect log as delimited text. Where a file is ambiguous, the answer is a question."""

import codecs
import csv
import hashlib
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Any, Literal

from django.utils.translation import gettext as _
from pydantic import Field

from risk.common import limits
from risk.common.errors import InvalidError, Problems
from risk.common.shapes import Shape, parse
from risk.common.written_values import DayReader, NumberReader
from risk.defects.services import post_defects
from risk.defects.summing import COSTS, STAGE_SCORES
from risk.studies.access import Right, require
from risk.studies.models import Member

HEADINGS = {
    "external_id": (
        "external id",
        "id",
        "record",
        "record id",
        "record no",
        "ncr",
        "ncr no",
        "ncr number",
    ),
    "date": ("date", "day"),
    "chain": ("chain", "chain code", "code", "defect code"),
    "produced": ("produced", "parts produced", "quantity produced", "lot size"),
    "defective": ("defective", "parts defective", "quantity defective"),
    "caught": ("caught", "where caught", "stage", "detection stage"),
    "scrap_labour": ("scrap labour", "scrap labor", "scrap labour cost", "scrap labor cost"),
    "scrap_material": ("scrap material", "scrap material cost"),
    "rework": ("rework", "rework cost"),
}
FIELD_OF = {heading: field for field, headings in HEADINGS.items() for heading in headings}
NUMBERS = ("produced", "defective", *COSTS)
SHARE = re.compile(r"%|ppm|percent", re.I)
OTHER_UNIT = re.compile(r"%|[(\[]\s*(h|hrs?|hours?|min|kg|g|t|m|pcs|parts|ppm)\s*[)\]]", re.I)
MOST_LINES_ABOVE_HEADINGS = 20


class TableOptions(Shape):
    decimal: Literal["", ".", ","] = Field(
        "", description="The decimal mark, if the file leaves doubt"
    )
    dates: Literal["", "day-first", "month-first"] = Field(
        "", description="Likewise for 01/02/2026"
    )


def upload_defects(member: Member, file: IO[bytes], options: Any) -> dict[str, int]:
    require(member, Right.LEAD)
    given = parse(TableOptions, options)
    rows = _rows(_text(file))
    with _by_line(list(rows)):
        return post_defects(member, _records(list(rows.values()), given))


@contextmanager
def _by_line(lines: list[int]) -> Iterator[None]:
    """Names a faulty record by its row in the file, which counts the headings too."""
    try:
        yield
    except InvalidError as refusal:
        problems = []
        for problem in refusal.problems:
            position, _dot, column = problem.field.partition(".")
            if position.isdigit():
                place = _("Row %(row)d, %(column)s") % {
                    "row": lines[int(position)],
                    "column": column,
                }
                problem = replace(problem, message=f"{place}: {problem.message.partition(': ')[2]}")
            problems.append(problem)
        raise InvalidError(problems) from None


def _refusal(message: str, code: str = "malformed") -> InvalidError:
    return InvalidError.of("file", code, message)


def _text(file: IO[bytes]) -> str:
    raw = file.read(limits.REQUEST_BYTES + 1)
    if len(raw) > limits.REQUEST_BYTES:
        size = limits.REQUEST_BYTES // limits.MEGABYTE
        raise _refusal(_("This is larger than the limit of %(size)d MB.") % {"size": size}, "limit")
    is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        text = "\x00"
    if "\x00" in text:
        raise _refusal(_("This is not UTF-8 text. In Excel, save the sheet as “CSV UTF-8”."))
    return text


def _words(text: str) -> str:
    """Without case, punctuation, or a unit in brackets."""
    plain = unicodedata.normalize("NFKC", text)
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"\(.*?\)|\[.*?\]", "", plain).casefold()))


def _fields(cells: list[str]) -> list[str | None]:
    return [FIELD_OF.get(_words(cell[:100])) for cell in cells]


def _rows(text: str) -> dict[int, dict[str, str]]:
    """The cells of each row, by the row's number."""
    lines = list(io.StringIO(text, newline=""))
    candidates = [
        (len(set(_fields(line.replace('"', "").split(separator))) - {None}), -start, separator)
        for start, line in enumerate(lines[:MOST_LINES_ABOVE_HEADINGS])
        for separator in ",;\t|"
    ]
    _known, start, separator = max(candidates, default=(0, 0, ","))
    reader = csv.reader(lines[-start:], delimiter=separator, strict=True, skipinitialspace=True)
    try:
        headings, *body = list(reader) or [[]]
    except csv.Error as error:
        message = _("Line %(line)d cannot be read: %(cause)s.")
        raise _refusal(message % {"line": reader.line_num - start, "cause": error}) from None
    fields = _fields(headings)
    if lacking := [f for f in HEADINGS if f != "external_id" and f not in fields]:
        raise _refusal(_("No column is headed: %s.") % ", ".join(lacking), "missing_column")
    if twice := [field for field, count in Counter(fields).items() if field and count > 1]:
        raise _refusal(_("Two columns could be: %s. Rename one.") % ", ".join(twice), "duplicate")
    for heading, field in zip(headings, fields, strict=True):
        if field in NUMBERS and (OTHER_UNIT if field in COSTS else SHARE).search(heading):
            message = _("The column “%s” must hold numbers of parts, or money for a cost.")
            raise _refusal(message % heading[:60], "wrong_unit")
    rows = {}
    for number, cells in enumerate(body, start=2 - start):
        if not any(cell.strip() for cell in cells) or _fields(cells) == fields:
            continue
        # Even an empty extra cell counts: a stray separator may have pushed the others along.
        if len(cells) != len(fields):
            message = _("Row %(row)d has %(cells)d cells, under %(headings)d headings.")
            raise _refusal(message % {"row": number, "cells": len(cells), "headings": len(fields)})
        rows[number] = {f: cell.strip() for f, cell in zip(fields, cells, strict=False) if f}
    if not rows:
        raise _refusal(_("There is no record under the headings."))
    return rows


def _records(rows: list[dict[str, str]], options: TableOptions) -> list[Any]:
    numbers = NumberReader([row[f] for row in rows for f in NUMBERS], options.decimal)
    days = DayReader([row["date"] for row in rows], options.dates)
    stages = {_words(stage): stage for stage in STAGE_SCORES}
    problems, repeats, records = Problems(), Counter[str](), []
    for position, row in enumerate(rows):
        record: dict[str, Any] = dict(row)
        record["caught"] = stages.get(
            _words(row["caught"]).removesuffix(" inspection"), row["caught"]
        )
        with problems.at(position, "date"):
            record["date"] = days.read(row["date"]).isoformat()
        for field in NUMBERS:
            with problems.at(position, field):
                is_no_cost = field in COSTS and not row[field]
                record[field] = 0 if is_no_cost else numbers.read(row[field])
        if "external_id" not in row:
            # So that the same file, or a longer export that repeats it, counts once.
            content = hashlib.sha256(repr(sorted(record.items())).encode()).hexdigest()[:16]
            repeats[content] += 1
            record["external_id"] = f"row-{content}-{repeats[content]}"
        records.append(record)
    problems.raise_any()
    return records
