"""Editing cells. An edit names the text it started from, so that it never hides another's."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import ConflictError, InvalidError, Problem, Problems
from risk.common.queries import at_least
from risk.common.shapes import parse
from risk.controls.characteristics import require_its_class
from risk.editing.chain_links import set_row_links
from risk.editing.shapes import WorksheetEdit
from risk.editing.text_cells import StoredText, TextCells
from risk.editing.typed_ratings import type_ratings
from risk.ratings.writing import Writer
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member
from risk.worksheet.custom_cells import CUSTOM
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN, AnyRow, Kind, Outline

CLASS = "special_characteristic"


class Editor:
    def __init__(self, change: Change, refused: list[tuple[StoredText, str]]) -> None:
        self.change, self.writer = change, Writer(change)
        self.cells, self._refused = TextCells(self.writer), refused

    def write(self, row: AnyRow, field: str, text: str, base: str | None, error_field: str) -> None:
        self.write_cell(self.cells.of_row(row, field), text, base, error_field)

    def write_cell(self, cell: StoredText, text: str, base: str | None, error_field: str) -> None:
        try:
            text = cell.clean(text)
        except InvalidError as refusal:
            problems = [Problem(error_field, x.code, x.message) for x in refusal.problems]
            raise InvalidError(problems) from None
        seen = {base, text}
        # A grid knows what it sent, and not how that was stored.
        with suppress(InvalidError):
            seen.add(cell.clean(base or ""))
        if base is not None and cell.text not in seen:
            self._refused.append((cell, text))
            message = _("Someone else changed this cell while you were editing. It now reads: %s")
            raise ConflictError.of(error_field, "stale_edit", message % cell.text)
        if text != cell.text:
            cell.write(text)


@contextmanager
def _editing(member: Member) -> Iterator[Editor]:
    refused: list[tuple[StoredText, str]] = []
    try:
        with changing(member, Right.CONTRIBUTE) as change:
            yield Editor(change, refused)
    except ConflictError:
        # The history keeps the text that came second, even if its author now walks away.
        with changing(member, Right.CONTRIBUTE) as change:
            for cell, text in refused:
                change.record(
                    "edit.clashed", cell.subject, after={cell.field: text}, chain=cell.chain
                )
        raise


def edit_row(member: Member, kind: Kind, row_id: int, data: Any) -> AnyRow:
    with _editing(member) as editor:
        row = kind.get(editor.change.study, row_id)
        given: Any = parse(kind.edit, data)
        problems = Problems()
        effect_was = getattr(row, "effect", "")
        class_was = getattr(row, CLASS, "")
        seen = _by_field(given.base.given())
        for field, text in _by_field(given.given("base", *kind.links.model_fields)).items():
            with problems.at():
                editor.write(row, field, text, seen.get(field), field)
        problems.raise_any()
        set_row_links(editor.writer, row, given, effect_was)
        if getattr(row, CLASS, "") != class_was:
            require_its_class(row)
        editor.writer.save()
        return row


def _by_field(texts: dict[str, Any]) -> dict[str, str]:
    custom = texts.pop("custom", {})
    return texts | {CUSTOM + key: text for key, text in custom.items()}


def edit_cells(member: Member, data: Any) -> list[Chain]:
    """Any number of texts and typed ratings, all or none.

    Returns the chains that were rated, and those whose values or marks for review changed.
    """
    with _editing(member) as editor:
        study, given = editor.change.study, parse(WorksheetEdit, data)
        problems = Problems()
        for position, cell in enumerate(given.cells):
            with problems.at("cells", position):
                stored = editor.cells.named(cell)
                editor.write_cell(stored, cell.value, cell.base, "value")
                if stored.chain and cell.field == CLASS:
                    require_its_class(stored.chain, "value")
        editor.writer.save()
        placed = [(("ratings", position), entry) for position, entry in enumerate(given.ratings)]
        rated = type_ratings(editor.change, member, placed, problems)
        problems.raise_any()
        remarked = (editor.writer.remarked | editor.change.passed_down_to) - {x.pk for x in rated}
        if not remarked:
            return rated
        chains = Outline(study).in_order(at_least(CHAIN.live(study), "pk", remarked))
        return rated + [chain for chain in chains if chain.pk in remarked]
