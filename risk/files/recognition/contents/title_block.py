"""The study's header fields, from the rows above the table."""

import re
from collections.abc import Iterator
from typing import get_args

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError
from risk.common.folding import folded, squashed
from risk.common.written_values import DayReader, looks_like_day
from risk.files.recognition.layout.layout import Layout
from risk.files.recognition.words.roles import Doubts
from risk.files.recognition.words.vocabulary import meanings, words
from risk.files.tables.cells import address, verbatim
from risk.studies.models import Study
from risk.studies.shapes import StudyHeader

LONG_FIELDS = ("scope", "source", "team")
DAY_FIELDS = ("started_on", "revised_on")
STAGES = {squashed(x): x for x in get_args(StudyHeader.model_fields["plan_stage"].annotation)}
DESIGN = re.compile(r"\bd-?fmea|design[ -]?fmea|konstruktions|amdec produit|tasarim|设计|設計")
FOCUS_ELEMENT = re.compile(r"fo[ck]uselement")


def header_fields(
    layout: Layout, date_order: str = "", doubts: Doubts | None = None
) -> dict[str, str]:
    """What is not understood goes into the scope, so that none of it is lost."""
    fields: dict[str, str] = {}
    others, entries = [], list(_entries(layout))
    dated = (text for c in layout.holders("due", "completed") for text in c.sample.values())
    days = DayReader([*dated, *(value for _cell, _name, value, _text in entries)], date_order)
    for cell, name, value, text in entries:
        if name in DAY_FIELDS and value:
            value = _day(days, value, cell, Doubts() if doubts is None else doubts)
        elif name == "plan_stage":
            value = STAGES.get(squashed(value), "")
        longest = limits.TEXT_CHARACTERS if name in LONG_FIELDS else 200
        if name and name not in fields and 0 < len(value) <= longest:
            fields[name] = value
        elif text:
            others.append(text)
    kind = squashed(fields.get("kind", ""))
    if kind not in Study.Kind.values:
        said = [text for *_rest, text in entries] if layout.is_form else others
        kind = "design" if _is_design(layout, said) else "process"
    fields["kind"] = kind
    if layout.is_form:
        others = [x for x in others if not any(y in squashed(x) for y in words("form_title"))]
    if others and not layout.is_own:
        above = "\n".join([fields.get("scope", ""), _("Above the table:"), *others])
        fields["scope"] = above.strip()[: limits.TEXT_CHARACTERS]
    return {name: text.replace("\x00", "") for name, text in fields.items()}


def _entries(layout: Layout) -> Iterator[tuple[str, str, str, str]]:
    """Each with its cell, field, value and whole text. A label with no value has no text."""
    for row in range(layout.header.first_row):
        cells = list(layout.grid.own_texts(row).items())
        while cells:
            column, text = cells.pop(0)
            label, colon, value = text.replace("：", ":").partition(":")
            name, value = _field_of(label, layout), value.strip()
            takes_next = cells and not value and (name or colon)
            if takes_next and not _is_label(cells[0][1], layout):
                column, value = cells.pop(0)
                if layout.is_own:
                    value = verbatim(layout.grid.sheet.cell(row, column))
                text = f"{label.strip()}: {value}"
            yield address(row, column), name, value, text if value or not (name or colon) else ""


def _field_of(label: str, layout: Layout) -> str:
    known = meanings("header") | (meanings("form_header") if layout.is_form else {})
    word = squashed(label[:60])
    # As in "PFMEA Start Date".
    return known.get(word) or known.get(re.sub("^[dp]?fmea", "", word), "") * layout.is_form


def _is_label(text: str, layout: Layout) -> bool:
    is_known = bool(_field_of(text.partition(":")[0], layout))
    return is_known and text.endswith(":") if layout.is_own else is_known or text.endswith(":")


def _day(days: DayReader, text: str, cell: str, doubts: Doubts) -> str:
    try:
        return days.read(text).isoformat()
    except InvalidError as refusal:
        if looks_like_day(text):
            problem = refusal.problems[0]
            message = f"{problem.message} {_('For now it is kept in the scope.')}"
            doubts.add(cell, problem.code, message)
        return ""


def _is_design(layout: Layout, texts: list[str]) -> bool:
    if layout.is_form:
        texts = [*texts, *(x.title for x in layout.columns if "priority" in x.concepts)]
        step = layout.holder("process")
        if step and FOCUS_ELEMENT.search(squashed(step.title)) and "process" not in step.concepts:
            return True
    return bool(DESIGN.search(folded(" ".join([layout.grid.sheet.name, *texts]))))
