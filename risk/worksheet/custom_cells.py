"""The cells of custom columns: what each may hold, and writing them."""

from collections.abc import Iterable
from datetime import date
from typing import Protocol

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.common.folding import name_key
from risk.studies.changes import Change
from risk.worksheet.models import Chain, CustomColumn

# Before a column's key, wherever a cell is named by its field.
CUSTOM = "custom."


class ColumnFacts(Protocol):
    """A custom column, of the database or of a document."""

    @property
    def name(self) -> str: ...
    @property
    def kind(self) -> str: ...
    @property
    def choices(self) -> list[str]: ...


def checked_value(column: ColumnFacts, text: str, field: str = "value") -> str:
    """As it is stored: a choice as the column spells it, and a date as in 2026-03-31."""
    if not text.strip():
        return ""
    if column.kind == CustomColumn.Kind.CHOICE:
        if choice := next((x for x in column.choices if name_key(x) == name_key(text)), None):
            return choice
        message = _("“%(name)s” takes one of: %(choices)s.")
        values = {"name": column.name, "choices": ", ".join(column.choices)}
        raise InvalidError.of(field, "unknown_choice", message % values)
    if column.kind == CustomColumn.Kind.DATE:
        try:
            return date.fromisoformat(text.strip()).isoformat()
        except ValueError:
            message = _("“%s” takes a date, written as in 2026-03-31.") % column.name
            raise InvalidError.of(field, "invalid", message) from None
    return text


def write_custom(change: Change, chain: Chain, column: CustomColumn, value: str) -> None:
    """`value` has been checked."""
    write_cells(change, [(chain, column.key, value)])


def write_cells(change: Change, cells: Iterable[tuple[Chain, str, str]]) -> None:
    """Each is a chain, a column's key and a checked value."""
    changed = {}
    for chain, key, value in cells:
        if (old := chain.custom.get(key, "")) != value:
            chain.custom = {k: x for k, x in (chain.custom | {key: value}).items() if x}
            changed[chain.pk] = chain
            name = CUSTOM + key
            change.record("chain.edited", chain.code, {name: old}, {name: value}, chain=chain)
    Chain.objects.bulk_update(changed.values(), ["custom"], batch_size=300)
