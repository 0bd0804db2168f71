"""A defect log as a table. Where a file is ambiguous, the answer is a question."""

import hashlib
import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import IO, Any, Literal

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError, Problems
from risk.common.folding import folded, squashed
from risk.common.written_values import DayReader, NumberReader
from risk.defects.summing import COSTS
from risk.files.tables.cells import Cell, Sheet, text_of
from risk.files.tables.files import TableOptions, limited_bytes, read_table_file
from risk.files.tables.workbooks import refusal

# Without case, accents or spaces. English first, then German, Turkish, French, Spanish,
# Portuguese and Chinese.
HEADINGS = {
    "external_id": "externalid id record recordid recordno ncr ncrno ncrnumber "
    "kayitno 记录编号 記錄編號",
    "date": "date day datum tarih fecha data 日期",
    "chain": "chain chaincode code defectcode fehlercode kod hatakodu codedefaut codigo 代码 代碼",
    "produced": "produced partsproduced quantityproduced lotsize produziert uretilen uretimadedi "
    "produites producidas produzidas 生产数量 生產數量",
    "defective": "defective partsdefective quantitydefective fehlerhaft hatali hataliadet "
    "defectueuses defectuosas defeituosas 不良数量 不良數量",
    "caught": "caught wherecaught stage detectionstage entdeckt tespityeri detection deteccion "
    "deteccao 发现阶段 發現階段",
    "scrap_labour": "scraplabour scraplabor scraplabourcost scraplaborcost ausschusslohn "
    "hurdaiscilik rebutmaindoeuvre desechomanodeobra refugomaodeobra 报废人工 報廢人工",
    "scrap_material": "scrapmaterial scrapmaterialcost ausschussmaterial hurdamalzeme "
    "rebutmatiere desechomaterial refugomaterial 报废材料 報廢材料",
    "rework": "rework reworkcost nacharbeit yenidenisleme retouche retrabajo retrabalho 返工 重工",
}
STAGES = {
    "in-process": "inprocess improzess prosesici surecici encours enproceso emprocesso 过程 過程",
    "incoming": "incoming wareneingang giris reception recepcion recebimento 来料 來料",
    "final": "final endprufung son 最终 最終",
    "first-customer": "firstcustomer erstkunde ilkmusteri premierclient primercliente "
    "primeirocliente 直接客户 直接客戶",
    "end-customer": "endcustomer endkunde sonmusteri clientfinal clientefinal 最终客户 最終客戶",
}
FIELD_OF, STAGE_OF = (
    {word: key for key, words in table.items() for word in words.split()}
    for table in (HEADINGS, STAGES)
)
NUMBERS = ("produced", "defective", *COSTS)
SHARE = re.compile(r"%|ppm|percent", re.I)
OTHER_UNIT = re.compile(r"%|[(\[]\s*(h|hrs?|hours?|min|kg|g|t|m|pcs|parts|ppm)\s*[)\]]", re.I)
MOST_LINES_ABOVE_HEADINGS = 20


@dataclass(frozen=True)
class LeftOut:
    row: int
    kind: Literal["title", "total", "struck"]
    text: str


@contextmanager
def faults_by_line(lines: list[int]) -> Iterator[None]:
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


def _words(text: str) -> str:
    """Without case, punctuation, or a unit in brackets."""
    return squashed(re.sub(r"\(.*?\)|\[.*?\]", "", folded(text[:100])))


def _fields(cells: Sequence[Cell]) -> list[str | None]:
    return [FIELD_OF.get(_words(cell)) if isinstance(cell, str) else None for cell in cells[:200]]


def _known_headings(cells: Sequence[Cell]) -> int:
    return len(set(_fields(cells)) - {None})


def is_defect_log(headings: list[str]) -> bool:
    return {"date", "produced", "defective"} <= set(_fields(headings))


def log_rows(
    file: IO[bytes],
    options: TableOptions,
    left_out: list[LeftOut] | None = None,
    total_words: Collection[str] = ("total",),
) -> dict[int, dict[str, Cell]]:
    """The cells of each record, by its row's number. Other rows are added to `left_out`."""
    left_out = [] if left_out is None else left_out
    table = read_table_file(limited_bytes(file), options, _known_headings)
    sheet, start = max(
        (
            (sheet, row)
            for sheet in table.candidates(options.sheet)
            for row in range(min(len(sheet.rows), MOST_LINES_ABOVE_HEADINGS))
        ),
        key=lambda place: _known_headings(place[0].rows[place[1]]),
    )
    fields = _checked_fields(sheet.rows[start])
    above = enumerate(sheet.rows[:start], start=1)
    left_out += [LeftOut(number, "title", text) for number, x in above if (text := _line(x))]
    _fill_merges(sheet)
    rows: dict[int, dict[str, Cell]] = {}
    for number, cells in enumerate(sheet.rows[start + 1 :], start=start + 2):
        if not any(map(text_of, cells)) or cells == sheet.rows[start]:
            continue
        row = {
            field: text_of(cell) if isinstance(cell, str) else cell
            for field, cell in zip(fields, [*cells, *[""] * len(fields)], strict=False)
            if field
        }
        if sheet.struck and _is_struck(sheet, number - 1, fields):
            left_out.append(LeftOut(number, "struck", _line(cells)))
        elif _is_title(row, cells):
            left_out.append(LeftOut(number, "title", _line(cells)))
        elif _is_total(row, cells, total_words):
            left_out.append(LeftOut(number, "total", _line(cells)))
        # Even an empty extra cell counts: a stray separator may have pushed the others along.
        elif table.separator and len(cells) != len(sheet.rows[start]):
            message = _("Row %(row)d has %(cells)d cells, under %(headings)d headings.")
            values = {"row": number, "cells": len(cells), "headings": len(fields)}
            raise refusal("malformed", message % values)
        else:
            rows[number] = row
    last = max(rows, default=0)
    if rows and _sums_up(rows[last], list(rows.values())[:-1], options):
        left_out.append(LeftOut(last, "total", _line(list(rows.pop(last).values()))))
        left_out.sort(key=lambda each: each.row)
    if not rows:
        raise refusal("malformed", _("There is no record under the headings."))
    return rows


def _line(cells: Sequence[Cell]) -> str:
    return " ".join(" · ".join(filter(None, map(text_of, cells))).split())[:100]


def _is_struck(sheet: Sheet, row: int, fields: list[str | None]) -> bool:
    filled = [(row, at) for at, field in enumerate(fields) if field and sheet.cell(row, at) != ""]
    return bool(filled) and all(x in sheet.struck and not sheet.struck[x].kept for x in filled)


def _is_title(row: dict[str, Cell], cells: Sequence[Cell]) -> bool:
    """One text by itself, such as a month's name or "Printed on 2 May"."""
    if row["produced"] != "" and row["defective"] != "":
        return False
    filled = [cell for cell in cells if text_of(cell)]
    # A record that was written with another separator is one text too.
    is_text = isinstance(filled[0], str) and len(re.findall(r"[,;\t|]", filled[0])) < 5
    return len(filled) == 1 and is_text and any(map(str.isalpha, text_of(filled[0])))


def _is_total(row: dict[str, Cell], cells: Sequence[Cell], total_words: Collection[str]) -> bool:
    """A record always says where it was caught, so none is lost to a word such as "Total"."""

    def is_label(cell: Cell) -> bool:
        apart = text_of(cell)[:100].split()
        return any(squashed(x) in total_words for x in ("".join(apart), *apart[:1], *apart[-1:]))

    if _words(text_of(row["caught"])) and not is_label(row["caught"]):
        return False
    names = [row["date"], row["chain"]]
    is_nameless = not any(squashed(text_of(each)) for each in names)
    return any(map(is_label, cells if is_nameless else [*names, row.get("external_id", "")]))


def _sums_up(
    row: dict[str, Cell], above: Collection[dict[str, Cell]], options: TableOptions
) -> bool:
    """A last row of totals with no label has nothing but figures, and they add up."""
    if len(above) < 2 or any(cell != "" for field, cell in row.items() if field not in NUMBERS):
        return False
    stated = [field for field in NUMBERS if row[field] != ""]
    numbers = NumberReader([x[field] for x in (row, *above) for field in stated], options.decimal)
    try:
        return bool(stated) and all(
            math.isclose(
                numbers.read(row[field]),
                sum(numbers.read(each[field]) for each in above if each[field] != ""),
                abs_tol=0.01,
            )
            for field in stated
        )
    except InvalidError:
        return False


def _checked_fields(headings: list[Cell]) -> list[str | None]:
    fields = _fields(headings)
    if lacking := [f for f in HEADINGS if f != "external_id" and f not in fields]:
        raise refusal("missing_column", _("No column is headed: %s.") % ", ".join(lacking))
    if twice := [field for field, count in Counter(fields).items() if field and count > 1]:
        raise refusal("duplicate", _("Two columns could be: %s. Rename one.") % ", ".join(twice))
    for heading, field in zip(map(text_of, headings), fields, strict=False):
        if field in NUMBERS and (OTHER_UNIT if field in COSTS else SHARE).search(heading):
            message = _("The column “%s” must hold numbers of parts, or money for a cost.")
            raise refusal("wrong_unit", message % heading[:60])
    return fields


def _fill_merges(sheet: Sheet) -> None:
    """A date or a code that is merged down holds for each row. A quantity must not count twice."""
    for top, left, bottom, _right in sheet.merges[:10_000]:
        if not isinstance(value := sheet.cell(top, left), float):
            for row in range(top + 1, min(bottom + 1, len(sheet.rows), top + 1000)):
                cells = sheet.rows[row]
                sheet.rows[row] = [
                    *cells[:left],
                    *[""] * (left - len(cells)),
                    value,
                    *cells[left + 1 :],
                ]


def log_records(rows: list[dict[str, Cell]], options: TableOptions) -> list[Any]:
    numbers = NumberReader([row[f] for row in rows for f in NUMBERS], options.decimal)
    days = DayReader([row["date"] for row in rows], options.dates)
    problems, repeats, records = Problems(), Counter[str](), []
    for position, row in enumerate(rows):
        record: dict[str, Any] = {field: text_of(cell) for field, cell in row.items()}
        stage = _words(record["caught"]).removesuffix("inspection")
        record["caught"] = STAGE_OF.get(stage, record["caught"])
        with problems.at(position, "date"):
            record["date"] = days.read(row["date"]).isoformat()
        for field in NUMBERS:
            with problems.at(position, field):
                is_no_cost = field in COSTS and row[field] == ""
                record[field] = 0 if is_no_cost else numbers.read(row[field])
        if "external_id" not in row:
            # So that the same file, or a longer export that repeats it, counts once.
            content = hashlib.sha256(repr(sorted(record.items())).encode()).hexdigest()[:16]
            repeats[content] += 1
            record["external_id"] = f"row-{content}-{repeats[content]}"
        records.append(record)
    problems.raise_any()
    return records
