"""The hidden sheet of our AIAG & VDA workbook: the tree, the effects and the links at its export.

The form's cells point to these records by code. Where a cell says something else, it was edited.
"""

from dataclasses import dataclass, field
from typing import get_args

from risk.files.recognition.contents.records import (
    EffectRecord,
    FunctionRecord,
    ProcessRecord,
    Written,
)
from risk.files.recognition.words.vda_form import REFERENCE_HEADINGS
from risk.files.recognition.words.written_ratings import numbers_in
from risk.files.tables.cells import Sheet, verbatim
from risk.worksheet.shapes import Category, EffectLevel, Level


@dataclass
class References:
    # All by code. Parents come before their children.
    processes: dict[str, ProcessRecord] = field(default_factory=dict)
    effects: dict[str, EffectRecord] = field(default_factory=dict)
    # The modes and the chains that name a function, as ("mode", code) or ("chain", code).
    naming_functions: set[tuple[str, str]] = field(default_factory=set)
    caused_by: dict[str, str] = field(default_factory=dict)


def references_in(sheets: list[Sheet]) -> References:
    """Empty if the sheet is gone, as it is from a workbook that was saved as CSV."""
    found, width = References(), len(REFERENCE_HEADINGS)
    for sheet in [each for each in sheets if each.rows[:1] == [REFERENCE_HEADINGS]][:1]:
        for row in range(1, len(sheet.rows)):
            _take(found, [verbatim(sheet.cell(row, column)) for column in range(width)])
    return found


def _take(found: References, cells: list[str]) -> None:
    kind, code, text, level, category, function, requirement, mode, severity, achieved = cells
    if kind == "process" and code not in found.processes:
        process = ProcessRecord(text, found.processes.get(code.rpartition(".")[0]))
        process.function, process.requirement, process.exported_as = function, requirement, text
        process.level, process.category = _one_of(Level, level), _one_of(Category, category)
        found.processes[code] = process
    elif kind == "function" and code in found.processes:
        found.processes[code].functions.append(FunctionRecord(function, requirement))
    elif kind == "effect":
        effect = EffectRecord(text, _one_of(EffectLevel, level), _written(severity), code, mode)
        effect.written_achieved, effect.exported_as = _written(achieved), text
        found.effects[code] = effect
    elif kind in ("mode", "chain"):
        found.naming_functions |= {(kind, code)} if function else set()
        found.caused_by |= {code: mode} if kind == "chain" and mode else {}


def _one_of(choices: object, text: str) -> str:
    return text if text in get_args(choices) else ""


def _written(text: str) -> Written | None:
    return Written("", text, numbers_in(text)) if text else None
