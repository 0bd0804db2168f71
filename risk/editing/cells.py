"""Editing cells. An edit names the text it started from, so that it never hides another's."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import ConflictError, InvalidError, Problems
from risk.common.queries import at_least
from risk.common.shapes import parse
from risk.controls.characteristics import require_its_class
from risk.editing.chain_links import set_row_links
from risk.editing.shapes import WorksheetEdit
from risk.editing.typed_ratings import type_ratings
from risk.ratings.writing import Writer
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN, KINDS, AnyRow, Kind, Outline, label_of

# A ranking shows these texts beside its scores.
SHOWN_IN_RANKINGS = {"name", "effect", "cause"}
CLASS = "special_characteristic"


class Editor:
    def __init__(self, change: Change, refused: list[tuple[AnyRow, str, str]]) -> None:
        self.change, self.writer = change, Writer(change)
        self._refused = refused

    def write(self, row: AnyRow, field: str, text: str, base: str | None, error_field: str) -> None:
        current = getattr(row, field)
        if base is not None and current not in (base, text):
            self._refused.append((row, field, text))
            message = _("Someone else changed this cell while you were editing. It now reads: %s")
            raise ConflictError.of(error_field, "stale_edit", message % current)
        if self.writer.edit(row, {field: text}):
            self.change.outdates_rankings |= field in SHOWN_IN_RANKINGS


@contextmanager
def _editing(member: Member) -> Iterator[Editor]:
    refused: list[tuple[AnyRow, str, str]] = []
    try:
        with changing(member, Right.CONTRIBUTE) as change:
            yield Editor(change, refused)
    except ConflictError:
        # The history keeps the text that came second, even if its author now walks away.
        with changing(member, Right.CONTRIBUTE) as change:
            for row, field, text in refused:
                chain = row if isinstance(row, Chain) else None
                change.record("edit.clashed", label_of(row), after={field: text}, chain=chain)
        raise


def edit_row(member: Member, kind: Kind, row_id: int, data: Any) -> AnyRow:
    with _editing(member) as editor:
        row = kind.get(editor.change.study, row_id)
        given: Any = parse(kind.edit, data)
        problems = Problems()
        effect_was = getattr(row, "effect", "")
        class_was = getattr(row, CLASS, "")
        for field, text in given.given("base", *kind.links.model_fields).items():
            with problems.at():
                editor.write(row, field, text, given.base.given().get(field), field)
        problems.raise_any()
        set_row_links(editor.writer, row, given, effect_was)
        if getattr(row, CLASS, "") != class_was:
            require_its_class(row)
        editor.writer.save()
        return row


def edit_cells(member: Member, data: Any) -> list[Chain]:
    """Any number of texts and typed ratings, all or none.

    Returns the chains that were rated, and those whose values or marks for review changed.
    """
    with _editing(member) as editor:
        given = parse(WorksheetEdit, data)
        problems = Problems()
        for position, cell in enumerate(given.cells):
            with problems.at("cells", position):
                kind = KINDS[cell.kind]
                if cell.field not in kind.text_fields:
                    message = _("Choose from: %s.") % ", ".join(kind.text_fields)
                    raise InvalidError.of("field", "unknown_field", message)
                row = kind.referenced(editor.change.study, cell.id, "id")
                editor.write(row, cell.field, cell.value, cell.base, "value")
                if cell.field == CLASS:
                    require_its_class(row, "value")
        editor.writer.save()
        placed = [(("ratings", position), entry) for position, entry in enumerate(given.ratings)]
        rated = type_ratings(editor.change, member, placed, problems)
        problems.raise_any()
        remarked = (editor.writer.remarked | editor.change.passed_down_to) - {x.pk for x in rated}
        study = editor.change.study
        chains = (
            Outline(study).in_order(at_least(CHAIN.live(study), "pk", remarked)) if remarked else []
        )
        return rated + [chain for chain in chains if chain.pk in remarked]
