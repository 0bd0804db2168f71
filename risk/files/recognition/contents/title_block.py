"""The study's header fields, from the rows above the table."""

import re

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.folding import folded, squashed
from risk.files.recognition.layout.layout import Layout
from risk.files.recognition.words.vocabulary import meanings
from risk.files.tables.cells import verbatim
from risk.studies.models import Study

LONG_FIELDS = ("scope", "source")
DESIGN = re.compile(r"\bd-?fmea|design[ -]?fmea|konstruktions|amdec produit|tasarim|设计|設計")


def header_fields(layout: Layout) -> dict[str, str]:
    """What is not understood goes into the scope, so that none of it is lost."""
    fields: dict[str, str] = {}
    others = []
    for row in range(layout.header.first_row):
        cells = list(layout.grid.own_texts(row).items())
        while cells:
            _column, text = cells.pop(0)
            label, colon, value = text.replace("：", ":").partition(":")
            name, value = meanings("header").get(squashed(label[:60]), ""), value.strip()
            takes_next = cells and not value and (name or colon)
            if takes_next and not _is_label(cells[0][1], layout.is_own):
                column, value = cells.pop(0)
                if layout.is_own:
                    value = verbatim(layout.grid.sheet.cell(row, column))
                text = f"{label.strip()}: {value}"
            longest = limits.TEXT_CHARACTERS if name in LONG_FIELDS else 200
            if name and name not in fields and 0 < len(value) <= longest:
                fields[name] = value
            elif value or not (name or colon):
                others.append(text)
    is_design = DESIGN.search(folded(" ".join([layout.grid.sheet.name, *others])))
    kind = squashed(fields.get("kind", ""))
    fields["kind"] = kind if kind in Study.Kind.values else "design" if is_design else "process"
    if others and not layout.is_own:
        above = "\n".join([fields.get("scope", ""), _("Above the table:"), *others])
        fields["scope"] = above.strip()[: limits.TEXT_CHARACTERS]
    return {name: text.replace("\x00", "") for name, text in fields.items()}


def _is_label(text: str, is_own: bool) -> bool:
    is_known = squashed(text.partition(":")[0][:60]) in meanings("header")
    return is_known and text.endswith(":") if is_own else is_known or text.endswith(":")
