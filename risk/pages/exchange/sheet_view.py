"""The part of a sheet that the preview shows: its first rows, and those that have doubts."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from risk.exchange.import_reports import ImportReport
from risk.files.recognition.layout.grid import Grid
from risk.files.recognition.reading import Reading
from risk.files.recognition.words.roles import Doubt
from risk.files.tables.cells import column_at, letter, text_of
from risk.pages.exchange.preview_form import PreviewForm

ROWS_OF_TITLE, FIRST_ROWS, FIRST_ROWS_OF_FURTHER_SHEETS = 5, 20, 5
# These two are for all the sheets together.
MOST_ROWS_WITH_DOUBTS, MOST_COLUMNS = 60, 300
MOST_CHARACTERS = 160
ADDRESS = re.compile(r"(?=.)([A-Z]{1,3})?([1-9]\d{0,6})?")

# Row and column. With no row it is a whole column, and with no column a whole row.
Spot = tuple[int | None, int | None]


@dataclass
class NumberedDoubt:
    number: int
    doubt: Doubt
    # The id of its cell on the page. If that is not on show, the page is asked for again with it.
    target: str = ""
    is_shown: bool = False


@dataclass
class SheetView:
    reading: Reading
    position: int
    is_one_of_several: bool
    marks: dict[Spot, list[NumberedDoubt]] = field(default_factory=lambda: defaultdict(list))
    columns: list[dict[str, Any]] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)
    is_cut: bool = False

    def id_of(self, spot: Spot) -> str:
        row, column = spot
        address = ("" if column is None else letter(column)) + ("" if row is None else str(row + 1))
        return f"sheet{self.position}-{address}"

    def marked(self, *spots: Spot) -> dict[str, Any]:
        """The id and the doubts of the table cell that stands for these spots."""
        doubts = {x.number: x for spot in spots for x in self.marks.get(spot, [])}
        for each in doubts.values():
            if not each.is_shown:
                each.target, each.is_shown = self.id_of(spots[0]), True
        return {"id": self.id_of(spots[0]), "doubts": list(doubts.values())}


def sheet_views(
    reading: Reading | None, report: ImportReport | None, form: PreviewForm, wanted: str
) -> tuple[list[SheetView], list[NumberedDoubt]]:
    """`wanted` is the number of a doubt whose cell must be on show, wherever it is."""
    doubts = report.doubts if report else []
    numbered = [NumberedDoubt(number, doubt) for number, doubt in enumerate(doubts, start=1)]
    if not reading:
        return [], numbered
    parts = reading.parts or [reading]
    views = [SheetView(each, at, len(parts) > 1) for at, each in enumerate(parts)]
    by_name = {view.reading.sheet.name: view for view in views}
    doubted: dict[tuple[int, int], None] = {}
    first_view = views[0]
    for each in sorted(numbered, key=lambda each: str(each.number) != wanted):
        name, is_named, addresses = each.doubt.cell.rpartition("!")
        if (view := by_name.get(name) if is_named else views[0]) is None:
            continue
        for row, column in _spots(addresses):
            view.marks[row, column].append(each)
            each.target = each.target or view.id_of((row, column))
            if row is not None and len(doubted) < MOST_ROWS_WITH_DOUBTS:
                doubted[view.position, row] = None
        first_view = view if str(each.number) == wanted else first_view
    room = MOST_COLUMNS
    for view in sorted(views, key=lambda view: (view.position > 0, view is not first_view)):
        rows = {row for position, row in doubted if position == view.position}
        room -= _fill(view, form, rows, room)
    return views, numbered


def _spots(addresses: str) -> list[Spot]:
    """From "B7", "B7:B9", "B, C" or "7". A range is marked where it starts."""
    found = (ADDRESS.fullmatch(x.partition(":")[0].strip()) for x in addresses.split(","))
    return [
        (int(x[2]) - 1 if x[2] else None, column_at(x[1]) if x[1] else None) for x in found if x
    ]


def _fill(view: SheetView, form: PreviewForm, doubted: set[int], room: int) -> int:
    """How many columns it has taken."""
    reading, layout = view.reading, view.reading.layout
    grid = Grid(reading.sheet)
    header = range(layout.header.first_row, layout.header.last_row + 1) if layout else range(0)
    first = FIRST_ROWS_OF_FURTHER_SHEETS if view.position else FIRST_ROWS
    rows = sorted(
        {*islice(filter(grid.own_texts, range(header.start)), ROWS_OF_TITLE), *header, *doubted}
        | {*islice(filter(grid.own_texts, range(header.stop, grid.height)), first)}
    )
    known = {x.index: x for x in layout.columns if x.sample or x.title} if layout else {}
    used = {column for row in rows for column in grid.own_texts(row)} | known.keys()
    used |= {column for _row, column in view.marks if column is not None}
    indices = sorted(used)[:room]
    prefix = f"{reading.sheet.name}!" if view.position else ""
    view.columns = [
        {"letter": letter(index), **view.marked((None, index))}
        | (form.role_of(known[index], reading, prefix) if index in known else {})
        for index in indices
    ]
    for above, row in zip([-1, *rows], rows if indices else [], strict=False):
        view.rows.append(
            {
                "number": row + 1,
                "is_heading": row in header,
                "follows_gap": any(map(grid.own_texts, range(above + 1, row))),
                "cells": _cells(view, grid, row, indices),
                **view.marked((row, None)),
            }
        )
    view.is_cut = len(indices) < len(used)
    if view.rows and any(map(grid.own_texts, range(rows[-1] + 1, grid.height))):
        view.rows.append({"follows_gap": True})
    return len(indices)


def _cells(view: SheetView, grid: Grid, row: int, indices: list[int]) -> list[dict[str, Any]]:
    sheet, cells, texts, covered = grid.sheet, [], grid.own_texts(row), -1
    for index in indices:
        if index <= covered:
            continue
        merge = grid.merges_in(row).get(index)
        covered = merge[3] if merge else index
        spanned = [x for x in indices if index <= x <= covered] if merge else [index]
        place, value = (row, index), sheet.cell(row, index)
        text = sheet.shown.get(place) or text_of(value) if index in texts else ""
        struck = sheet.struck.get(place) if text else None
        cells.append(
            {
                "text": _short(struck.kept if struck else text),
                "struck": _short(" ".join(struck.phrases)) if struck else "",
                "comment": _short(sheet.comments.get(place, "")),
                "is_number": isinstance(value, float),
                "span": len(spanned),
                **view.marked(*((row, each) for each in spanned)),
            }
        )
    return cells


def _short(text: str) -> str:
    return text if len(text) <= MOST_CHARACTERS else f"{text[:MOST_CHARACTERS]}…"
