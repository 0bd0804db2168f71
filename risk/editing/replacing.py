"""Find and replace. This is the preview: its cells are then saved like any others."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.controls.characteristics import characteristics_in_order
from risk.controls.models import ControlDetails
from risk.controls.shapes import DETAILS, LABELS
from risk.studies.models import Study
from risk.worksheet.custom_cells import CUSTOM
from risk.worksheet.effects import live_effects
from risk.worksheet.models import Chain, CustomColumn
from risk.worksheet.structure import Outline
from risk.worksheet.words import phrase

MOST_CELLS = 5000
# A row, its kind, what people call it, and the column of each of its fields.
Row = tuple[Any, str, str, dict[str, Any]]


@dataclass(frozen=True)
class Replacement:
    kind: str
    id: int
    field: str
    base: str
    value: str
    row: str
    column: str
    # Where in `base` each match starts and ends.
    spans: list[tuple[int, int]]


def replacements(
    study: Study, find: str, replace: str, *, match_case: bool, whole_words: bool
) -> list[Replacement]:
    """Both texts are taken as they stand. Ratings, codes, choices and dates are left alone."""
    if not find:
        return []
    literal = rf"(?<!\w){re.escape(find)}(?!\w)" if whole_words else re.escape(find)
    pattern, found = re.compile(literal, 0 if match_case else re.IGNORECASE), []
    for row, kind, label, columns in _rows(study):
        for field, column in columns.items():
            text = _text(row, field)
            if spans := [match.span() for match in pattern.finditer(text)]:
                value = pattern.sub(lambda _match: replace, text)
                row_id = row.chain_id if kind == "plan_line" else row.pk
                found.append(
                    Replacement(kind, row_id, field, text, value, label, str(column), spans)
                )
        if len(found) > MOST_CELLS:
            message = _("More than %s cells hold this. Look for a longer text.")
            raise InvalidError.of("find", "limit", message % f"{MOST_CELLS:,}")
    return found


def _text(row: Any, field: str) -> str:
    if field.startswith(CUSTOM):
        return str(row.custom.get(field.removeprefix(CUSTOM), ""))
    return str(getattr(row, field))


def _rows(study: Study) -> Iterator[Row]:
    outline = Outline(study)
    of_process = {"name": _("Name"), "function": _("Function"), "requirement": _("Requirement")}
    for process in outline.by_id.values():
        label = phrase(study.kind, "process_named") % {"name": process.name[:60]}
        yield process, "process", label, of_process
    chains = outline.chains()
    for mode in dict.fromkeys(chain.failure_mode for chain in chains):
        yield mode, "failure_mode", mode.code, {"name": _("Failure mode")}
    # As records, so that each keeps its severity and its chains.
    for effect in live_effects(study):
        yield effect, "effect", _("Effect %s") % effect.code, {"text": _("Effects")}
    yield from _chains(study, chains)
    details = {name: LABELS[name] for name in DETAILS}
    for each in characteristics_in_order(outline):
        columns = {"name": _("Characteristic"), "special_class": _("Class")} | details
        yield each, "characteristic", each.name[:60], columns
    own = ControlDetails.objects.filter(
        chain__study=study, chain__deletion=None, chain__characteristic=None
    )
    for line in own.select_related("chain").order_by("chain"):
        yield line, "plan_line", _("Chain %s") % line.chain.code, LABELS


def _chains(study: Study, chains: list[Chain]) -> Iterator[Row]:
    custom = study.custom_columns.filter(kind=CustomColumn.Kind.TEXT)
    columns = {
        "cause": _("Cause"),
        "prevention": _("Prevention control"),
        "detection": _("Detection control"),
        "justification": _("Justification"),
        **{CUSTOM + column.key: column.name for column in custom},
        "notes": _("Notes"),
    }
    with_class, named = {"special_characteristic": _("Class")} | columns, _("Chain %s")
    for chain in chains:
        # Under a characteristic, it follows that one's class.
        yield chain, "chain", named % chain.code, columns if chain.characteristic_id else with_class
