"""Reads back the sheet of scales that our own workbooks carry."""

from contextlib import suppress
from dataclasses import replace

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.common.shapes import parse
from risk.files.recognition.words.roles import Doubts
from risk.files.tables.cells import Cell, Sheet, verbatim
from risk.scales.criteria import CriterionFacts
from risk.scales.definitions import ScaleDefinition, ScaleHistory

# With their widths.
HEADINGS = {
    "Criterion": 16,
    "Value": 7,
    "Label": 22,
    "Guidance": 70,
    "One failure in": 12,
    "Fuzzy low": 7,
    "Fuzzy middle": 7,
    "Fuzzy high": 7,
    "Criterion key": 10,
    "Level key": 7,
    "Scale key": 14,
    "Scale name": 18,
}


def with_own_scales(
    criteria: list[CriterionFacts], sheets: list[Sheet], doubts: Doubts
) -> list[CriterionFacts]:
    sheet = next((each for each in sheets if each.rows[:1] == [list(HEADINGS)]), None)
    if sheet is None:
        return criteria
    rows = [[sheet.cell(row, n) for n in range(len(HEADINGS))] for row in range(1, len(sheet.rows))]
    return [_restored(each, [x for x in rows if x[8] == each.key], doubts) for each in criteria]


def _restored(criterion: CriterionFacts, rows: list[list[Cell]], doubts: Doubts) -> CriterionFacts:
    if criterion.scale is None or not rows:
        return criterion
    terms = [
        {"key": verbatim(row[9]), "value": row[1], "one_in": row[4] or None, "fuzzy": row[5:8]}
        | {"label": verbatim(row[2]), "guidance": verbatim(row[3])}
        for row in rows
    ]
    with suppress(InvalidError):
        key, name = map(verbatim, rows[0][10:12])
        scale = parse(ScaleDefinition, {"key": key, "name": name, "terms": terms})
        if [x.value for x in scale.terms] == [x.value for x in criterion.scale.current.terms]:
            return replace(criterion, scale=ScaleHistory([scale]))
    message = _("The levels of %s on the sheet of scales do not fit its heading, and are not used.")
    doubts.add("", "scale", message % criterion.name)
    return criterion
