"""How a file was read, for the preview, a dry run and the history."""

import hashlib
import json
import math
from typing import Any

from pydantic import Field

from risk.common.numbers import plain
from risk.common.shapes import Shape
from risk.exchange.update_options import Conflict
from risk.files.recognition.contents.records import ChainRecord
from risk.files.recognition.reading import Reading
from risk.files.recognition.words.roles import CLASSIC_KEYS, Doubt
from risk.studies.models import HistoryEntry
from risk.worksheet.column_shapes import ColumnDefinition

MOST_LISTED = 1000
ROWS_SHOWN = 30
DOUBTS_IN_HISTORY = 50


class ReadColumn(Shape):
    column: str
    heading: str
    role: str
    examples: list[str]


class ReadCustomColumn(ColumnDefinition):
    column: str
    is_new: bool


class ReadCriterion(Shape):
    key: str
    name: str
    riskier: str
    unit: str
    levels: list[float] = Field(description="Empty if it is measured")
    words: dict[str, float | None] = Field(description="The number that each word was read as")


class ReadRow(Shape):
    row: int
    code: str
    process: str
    failure_mode: str
    effect: str
    cause: str
    values: dict[str, Any]
    rpn: float | None
    custom: dict[str, str] = {}


class PlannedChange(Shape):
    action: str
    subject: str
    before: dict[str, Any]
    after: dict[str, Any]


class ImportReport(Shape):
    name: str
    chains: int
    ready: bool = Field(True, description="No doubt blocks the import")
    rated: int | None = Field(None, description="The chains that have every value")
    actions: int | None = None
    sheets: list[str] = []
    sheet: str = ""
    encoding: str = ""
    separator: str = ""
    header_row: int | None = None
    columns: list[ReadColumn] = []
    custom_columns: list[ReadCustomColumn] = Field([], description="Those with the role `custom`")
    criteria: list[ReadCriterion] = []
    rows: list[ReadRow] = Field([], description="The first few")
    doubt_count: int = 0
    doubts: list[Doubt] = Field([], description=f"At most {MOST_LISTED}")
    change_count: int | None = Field(None, description="For an import into a study")
    changes: list[PlannedChange] = Field([], description=f"At most {MOST_LISTED}")
    digest: str = Field("", description="Of the changes. Send it as `expect` to get just these.")
    other_study: bool = Field(False, description="The file is an export of another study")
    merged: bool = Field(False, description="The state at the file's export was at hand")
    conflict_count: int = 0
    conflicts: list[Conflict] = Field([], description=f"At most {MOST_LISTED}")
    missing_count: int = Field(0, description="Chains and actions that were taken out of the file")


def report_of(reading: Reading, changes: list[HistoryEntry] | None = None) -> ImportReport:
    contents, layout = reading.contents, reading.layout
    keys = [each.key for each in contents.criteria]
    return ImportReport(
        name=contents.header["name"],
        ready=not any(doubt.blocks for doubt in contents.doubts),
        chains=len(contents.chains),
        rated=sum(0 < len(chain.values) == len(keys) for chain in contents.chains),
        actions=sum(len(chain.actions) for chain in contents.chains),
        sheets=[sheet.name for sheet in reading.file.sheets if sheet.name],
        sheet=reading.sheet.name,
        encoding=reading.file.encoding,
        separator=reading.file.separator,
        header_row=layout.header.last_row + 1 if layout else None,
        columns=[
            ReadColumn(
                column=each.letter,
                heading=each.title[:200],
                role=each.role,
                examples=[text[:60] for text in list(dict.fromkeys(each.sample.values()))[:3]],
            )
            for each in (layout.columns[:300] if layout else [])
            if each.sample or each.title
        ],
        custom_columns=[
            ReadCustomColumn(**x.model_dump(), column=each.letter, is_new=each.target is None)
            for each in (layout.columns if layout else [])
            if (x := contents.columns.get(each.letter))
        ],
        criteria=[
            ReadCriterion(
                **{name: getattr(each, name) for name in ("key", "name", "riskier", "unit")},
                levels=[term.value for term in each.scale.current.terms] if each.scale else [],
                words=_words(reading, each.key),
            )
            for each in contents.criteria
        ],
        rows=[_row(chain, keys) for chain in contents.chains[:ROWS_SHOWN]],
        doubt_count=len(contents.doubts),
        doubts=contents.doubts[:MOST_LISTED],
        change_count=None if changes is None else len(changes),
        changes=[_planned(entry) for entry in (changes or [])[:MOST_LISTED]],
        digest="" if changes is None else digest_of(changes),
    )


def digest_of(changes: list[HistoryEntry]) -> str:
    listed = [(each.action, each.subject, each.before, each.after) for each in changes]
    return hashlib.sha256(json.dumps(listed, sort_keys=True).encode()).hexdigest()[:20]


def in_history(reading: Reading, file_name: str) -> dict[str, Any]:
    doubts = [doubt.text for doubt in reading.doubts[:DOUBTS_IN_HISTORY]]
    said = {"file": file_name, "sheet": reading.sheet.name, "doubts": doubts}
    return {key: value for key, value in said.items() if value}


def _planned(entry: HistoryEntry) -> PlannedChange:
    return PlannedChange(**{name: getattr(entry, name) for name in PlannedChange.model_fields})


def _words(reading: Reading, key: str) -> dict[str, float | None]:
    words = reading.words.get(key)
    return {text: words.numbers.get(word) for word, text in words.written.items()} if words else {}


def _row(chain: ChainRecord, keys: list[str]) -> ReadRow:
    factors = [chain.values.get(key) for key in CLASSIC_KEYS if key in keys]
    numbers = [sum(x) / 2 if isinstance(x, list) else x for x in factors if x is not None]
    return ReadRow(
        row=chain.row + 1,
        code=chain.code,
        process=chain.mode.process.name,
        failure_mode=chain.mode.name,
        effect=chain.texts.get("effect", ""),
        cause=chain.texts.get("cause", ""),
        values=chain.values,
        rpn=plain(math.prod(numbers)) if len(numbers) == len(factors) > 1 else None,
        custom={key: text for key, text in chain.custom.items() if text},
    )
