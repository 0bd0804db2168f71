"""The worksheet as a workbook for a customer, or as CSV."""

import csv
import io
from itertools import groupby
from typing import Any

from risk.controls.classes import Classes
from risk.document.snapshots import Snapshot
from risk.files.printing import csv_cell
from risk.files.recognition.words.standard_forms import FORM_NAMES
from risk.files.workbooks.custom_columns import add_choices_sheet, offer_choices
from risk.files.workbooks.export_mark import MARK_ROLE, ExportMark, mark_columns
from risk.files.workbooks.places import places_in
from risk.files.workbooks.references_sheet import add_references_sheet
from risk.files.workbooks.scales_sheet import add_scales_sheet
from risk.files.workbooks.title_block import TitleBlock
from risk.files.workbooks.vda_sheet import add_form_sheet
from risk.files.workbooks.workbook import A3, Book, Page
from risk.files.workbooks.worksheet_table import Cells, Table, form_table
from risk.rankings.current import CurrentRanking

REFERENCE_ROLES = ("after_basis", "expected", "mode_code", "process_code", MARK_ROLE)
COLOURS = (
    "Red, yellow and green show high, medium and low action priority (AP). "
    "A red severity is in the top fifth of its scale, or one expert put it there."
)


def fmea_csv(
    snapshot: Snapshot, form: str, separator: str, only: str = "", mark: ExportMark | None = None
) -> bytes:
    """With semicolons, numbers get the decimal comma that such an Excel expects."""
    table = form_table(snapshot, form, only, with_choices=True)
    table.columns.extend(mark_columns(mark))

    def written(value: Any) -> Any:
        cell = csv_cell(value)
        if not isinstance(cell, float):
            return cell
        # 1.125 alone would leave a reader to guess whether it is a thousand.
        text = repr(cell) + "0" * (len(repr(cell).partition(".")[2]) == 3)
        return text.replace(".", ",") if separator == ";" else text

    file = io.StringIO()
    writer = csv.writer(file, delimiter=separator)
    writer.writerow(csv_cell(column.heading) for column in table.columns)
    writer.writerows([written(row.get(c.role)) for c in table.columns] for row in table.rows)
    # Without the byte-order mark Excel would take it for a local code page.
    return file.getvalue().encode("utf-8-sig")


def fmea_workbook(
    snapshot: Snapshot,
    title: TitleBlock,
    ranking: CurrentRanking | None,
    form: str,
    only: str = "",
    mark: ExportMark | None = None,
) -> bytes:
    """`only` is the code of one process's place."""
    is_standard = form == "aiag-vda"
    book = Book(title.header.name, is_dense=is_standard)
    if is_standard:
        add_form_sheet(book, snapshot, title, only, mark)
    else:
        _add_worksheet(book, snapshot, title, form, only, mark)
    if ranking:
        codes = {x for place in places_in(snapshot, only) for x in place.chain_codes}
        _add_ranking(book, ranking, codes if only else None, snapshot.classes)
    add_scales_sheet(book, list(snapshot.checked.criteria.values()))
    if is_standard:
        add_references_sheet(book, snapshot, only)
    add_choices_sheet(book, snapshot.document.columns)
    return book.content()


def _add_worksheet(
    book: Book, snapshot: Snapshot, title: TitleBlock, form: str, only: str, mark: ExportMark | None
) -> None:
    table = form_table(snapshot, form, only)
    table.columns.extend(mark_columns(mark))
    used = {role for row in table.rows for role, value in row.items() if value}
    # Narrow where empty, so that the rest prints larger.
    widths = [x.width if x.role in used else min(x.width, 12) for x in table.columns]
    page = book.add_sheet("FMEA", widths, A3)
    title.add_to(page, FORM_NAMES[form], COLOURS)
    _add_table(page, table)
    offer_choices(page, page.row - len(table.rows), table.columns, snapshot.document.columns)
    printed = sum(column.role not in REFERENCE_ROLES for column in table.columns)
    page.sheet.print_area(0, 0, page.row - 1, printed - 1)


def _add_table(page: Page, table: Table) -> None:
    groups = groupby(column.group for column in table.columns)
    page.add_spans([(len(list(same)), name, "group") for name, same in groups])
    page.add_headings([column.heading for column in table.columns], top=page.row - 1)
    for row in table.rows:
        roles = [column.role for column in table.columns]
        page.add_row([row.get(role) for role in roles], [_style(row, role) for role in roles])


def _style(row: Cells, role: str) -> str:
    if "code" not in row:
        return "band"
    if role in ("rpn", "priority"):
        return row.get("priority") or "number"
    if role in ("rpn_after", "priority_after"):
        return row.get("priority_after") or "number"
    if role == "S" and row.get("high_severity"):
        return "H"
    if role[0] in "SOD":
        return "number"
    return "quiet" if role in REFERENCE_ROLES else ""


def _add_ranking(
    book: Book, ranking: CurrentRanking, only: set[str] | None, classes: Classes
) -> None:
    result = ranking.result
    part = ["These are the chains of one process, with their ranks in the whole study."]
    criteria = [each for each in result["criteria"] if each["used"]]
    has_priority = any("priority" in row for row in result["rows"])
    columns = [("Rank", 7), ("Code", 8), ("Process", 20), ("Failure mode", 28), ("Cause", 28)]
    columns += [(ranking.score_name, 10), *[("Priority", 8)] * has_priority]
    columns += [*((each["name"], 11) for each in criteria), ("Remark", 30)]
    page = book.add_sheet("Ranking", [width for _heading, width in columns])
    page.add_line(ranking.title, "title")
    for text in (ranking.origin, *part * (only is not None), *result["warnings"]):
        page.add_line(text[:5000])
    page.add_headings([heading for heading, _width in columns], frozen=2)
    for row in (*result["rows"], *result["unranked"]):
        if only is not None and row["code"] not in only:
            continue
        remarks = [
            text
            for key, text in (("tied", "Tied"), ("high_severity", "High severity"))
            if row.get(key)
        ]
        remarks += [f"Class {classes.of(row)}"] if classes.of(row) else []
        remarks += [f"Not ranked: {row['reason']}"] if "reason" in row else []
        values = [row.get(key) for key in ("rank", "code", "process", "name", "cause", "score")]
        values += [row.get("priority")] * has_priority
        styles = [""] * 6 + [row.get("priority", "")] * has_priority + [""] * (len(criteria) + 1)
        page.add_row(
            [*values, *(row["ratings"].get(x["key"]) for x in criteria), ". ".join(remarks)], styles
        )
