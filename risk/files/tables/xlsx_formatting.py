"""Struck text and number formats in .xlsx. Only a sheet that uses one is gone through again."""

import re
from xml.etree.ElementTree import Element

from risk.files.tables.cells import Place, Sheet, verbatim
from risk.files.tables.formatting import NumberFormat, note_format, note_runs, number_format
from risk.files.tables.xlsx_parts import WORKBOOK, Parts, place_at, text_in

BUILT_IN_FORMATS = {"2": "0.00", "9": "0%", "10": "0.00%"}
STRIKE = re.compile(rb"strike(?<=[<:]strike)(?!\s+val=[\"'](?:0|false))[\s/>]")
RUN_FONT = re.compile(rb"rPr[\s/>]")

# A run that has no font of its own has None, and is as its cell is.
Runs = list[tuple[str, bool | None]]


class Formatting:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._struck_styles: set[str] = set()
        self._formats: dict[str, NumberFormat] = {}
        self._shared_runs: dict[str, Runs] = {}
        self._has_struck_runs = False
        for path in set(parts.linked(WORKBOOK, "/styles").values()):
            self._read_styles(parts.tree(path))
        for path in set(parts.linked(WORKBOOK, "/sharedStrings").values()):
            # In a struck cell, it is the runs that are not struck that matter.
            if parts.holds(path, RUN_FONT if self._struck_styles else STRIKE):
                self._read_strings(path)

    def _read_styles(self, styles: Element) -> None:
        fonts = enumerate(styles.iterfind("{*}fonts/{*}font"))
        struck_fonts = {str(index) for index, font in fonts if _strikes(font)}
        codes = BUILT_IN_FORMATS | {
            each.get("numFmtId", ""): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        formats = {key: number_format(code) for key, code in codes.items()}
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            if style.get("fontId") in struck_fonts:
                self._struck_styles.add(str(index))
            if shown_by := formats.get(style.get("numFmtId", "")):
                self._formats[str(index)] = shown_by

    def _read_strings(self, path: str) -> None:
        for index, text in enumerate(self._parts.each(path, "si")):
            if runs := _runs_in(text):
                self._shared_runs[str(index)] = runs
                self._has_struck_runs |= any(is_struck for _text, is_struck in runs)

    def is_used_in(self, xml: bytes) -> bool:
        styles = self._struck_styles | self._formats.keys()
        # A cell that names no style has the first.
        if self._has_struck_runs or "0" in styles or STRIKE.search(xml):
            return True
        used = rf"s=[\"'](?:{'|'.join(styles)})[\"'][^<>/]*>".encode()
        return bool(styles and re.search(used, xml))

    def note_in(self, sheet: Sheet, path: str) -> None:
        row = -1
        for element in self._parts.each(path, "row"):
            row, column = int(element.get("r") or row + 2) - 1, -1
            for cell in element:
                place = place_at(cell.get("r", "")) or (row, column + 1)
                column = place[1]
                if len(cell):
                    self._note_cell(sheet, place, cell)

    def _note_cell(self, sheet: Sheet, place: Place, cell: Element) -> None:
        style, kind = cell.get("s", "0"), cell.get("t")
        note_format(sheet, place, self._formats.get(style))
        runs: Runs = []
        if kind == "s":
            runs = self._shared_runs.get(cell[-1].text or "", [])
        elif kind == "inlineStr":
            runs = _runs_in(cell[-1])
        is_struck = style in self._struck_styles
        if runs or is_struck:
            runs = runs or [(verbatim(sheet.cell(*place)), None)]
            note_runs(sheet, place, [(x, is_struck if own is None else own) for x, own in runs])


def _strikes(font: Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val") not in ("0", "false")


def _runs_in(text: Element) -> Runs:
    runs: Runs = []
    for run in text:
        if run.tag.rpartition("}")[2] == "r":
            font = run.find("{*}rPr")
            runs.append((text_in(run), None if font is None else _strikes(font)))
    return [(text_in(text), None), *runs] if runs else []
