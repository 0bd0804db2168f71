"""A study's custom columns. No change of one loses a value, or leaves one that does not fit."""

from collections import Counter
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from risk.common import limits
from risk.common.errors import ConflictError, InvalidError, found, stale_edit
from risk.common.folding import name_key
from risk.common.shapes import parse
from risk.common.written_values import DayReader, is_only_a_day
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member, Study
from risk.worksheet.column_shapes import (
    STANDARD_NAMES,
    ColumnEdit,
    NewColumn,
    distinct,
    key_for,
    one_line,
    require_choices_fit,
)
from risk.worksheet.custom_cells import checked_value, write_cells
from risk.worksheet.models import Chain, CustomColumn

MISFITS_NAMED = 5


def column_of(study: Study, key: str) -> CustomColumn:
    stored = (each for each in study.custom_columns.all() if each.key == key)
    return found(next(stored, None), _("The study has no such column."))


def _with_values(study: Study) -> QuerySet[Chain]:
    """Deleted chains too, since they can be restored."""
    return study.chains.exclude(custom={}).order_by("pk")


def filled_cells(study: Study) -> Counter[str]:
    """By the column's key."""
    return Counter(key for x in _with_values(study).values_list("custom", flat=True) for key in x)


def _holders(study: Study, column: CustomColumn) -> list[Chain]:
    chains = _with_values(study).only("code", "custom", "deletion", "study")
    return [chain for chain in chains if column.key in chain.custom]


def add_column(member: Member, data: Any) -> CustomColumn:
    with changing(member, Right.LEAD) as change:
        return create_column(change, parse(NewColumn, data))


def create_column(change: Change, given: NewColumn, key: str = "") -> CustomColumn:
    """`key` is one that is known to be free."""
    study, others = change.study, list(change.study.custom_columns.all())
    limits.check_count(len(others) + 1, limits.CUSTOM_COLUMNS, _("custom columns"))
    _require_free_name(study, given.name, None)
    require_choices_fit(given)
    facts = given.model_dump() | {"key": key or key_for(given.name, {x.key for x in others})}
    change.record("column.added", given.name, after=facts)
    return study.custom_columns.create(**facts, position=len(others))


def edit_column(member: Member, key: str, data: Any) -> CustomColumn:
    with changing(member, Right.LEAD) as change:
        column, edit = column_of(change.study, key), parse(ColumnEdit, data)
        given = edit.given()
        for name, seen in edit.base.given().items():
            if name in given and (now := getattr(column, name)) not in (seen, given[name]):
                raise stale_edit(name, ", ".join(now) if name == "choices" else now)
        if given.get("name", column.name) != column.name:
            _require_free_name(change.study, edit.name, column)
        holders = _holders(change.study, column)
        texts = _renamed(column, edit.renamed_choices, [x.custom[key] for x in holders])
        new = _redefined(column, edit, texts)
        values = _refitted(new, holders, texts, column)
        change.update(column, new.model_dump(), "column.edited", column.name)
        write_cells(change, ((x, key, value) for x, value in zip(holders, values, strict=True)))
        if "position" in given:
            _move(change, column, edit.position)
        return column


def remove_column(member: Member, key: str, *, confirmed: bool) -> None:
    with changing(member, Right.LEAD) as change:
        column = column_of(change.study, key)
        holders = _holders(change.study, column)
        if holders and not confirmed:
            message = ngettext(
                "“%(name)s” holds a value in %(count)d chain. Only the history will keep it.",
                "“%(name)s” holds values in %(count)d chains. Only the history will keep them.",
                len(holders),
            ) % {"name": column.name, "count": len(holders)}
            raise ConflictError.of("confirm", "has_values", message)
        write_cells(change, ((chain, key, "") for chain in holders))
        facts = {name: getattr(column, name) for name in ("key", *NewColumn.model_fields)}
        change.record("column.removed", column.name, facts)
        column.delete()
        _number(list(change.study.custom_columns.all()))


def _require_free_name(study: Study, name: str, own: CustomColumn | None) -> None:
    others = [each.name for each in study.custom_columns.all() if each != own]
    others += study.criteria.values_list("name", flat=True)
    if name_key(name) in {*STANDARD_NAMES, *map(name_key, others)}:
        message = _("The worksheet has a column “%s” already. Choose another name.") % name
        raise InvalidError.of("name", "duplicate", message)


def _renamed(column: CustomColumn, renames: dict[str, str], texts: list[str]) -> list[str]:
    for old in renames:
        if old not in column.choices:
            message = _("“%s” is not one of its choices.") % old
            raise InvalidError.of("renamed_choices", "unknown_choice", message)
    return [renames.get(text, text) for text in texts]


def _redefined(column: CustomColumn, edit: ColumnEdit, texts: list[str]) -> NewColumn:
    facts: dict[str, Any] = {"name": column.name, "kind": column.kind}
    facts |= edit.given("renamed_choices", "position", "base")
    if facts["kind"] == "choice" and "choices" not in facts:
        listed = _renamed(column, edit.renamed_choices, column.choices) or map(one_line, texts)
        facts["choices"] = choices = distinct(listed)
        if len(choices) > limits.CHOICES or any(len(each) > 200 for each in choices):
            message = _("Its values are too many, or too long, to be choices.")
            raise ConflictError.of("kind", "values_do_not_fit", message)
    new = parse(NewColumn, facts)
    require_choices_fit(new)
    return new


def _refitted(
    new: NewColumn, holders: list[Chain], texts: list[str], old: CustomColumn
) -> list[str]:
    days, values, misfits = DayReader(texts), [], []
    for chain, text in zip(holders, texts, strict=True):
        try:
            is_day = new.kind == "date" and is_only_a_day(text)
            values.append(days.read(text).isoformat() if is_day else checked_value(new, text))
        except InvalidError:
            place = _("deleted chain %s") if chain.deletion_id else _("chain %s")
            misfits.append(f"“{text[:40]}” ({place % chain.code})")
    if misfits:
        if new.kind == "date":
            message = _("Write these values as dates first, as in 2026-03-31: %s.")
        else:
            message = _("Chains still hold %s. Keep those choices, or rename them.")
        listed = ", ".join(misfits[:MISFITS_NAMED]) + ", …" * (len(misfits) > MISFITS_NAMED)
        field = "choices" if new.kind == old.kind else "kind"
        raise ConflictError.of(field, "values_do_not_fit", message % listed)
    return values


def _move(change: Change, column: CustomColumn, position: int) -> None:
    ordered = [each for each in change.study.custom_columns.all() if each != column]
    ordered.insert(position, column)
    was = column.position
    _number(ordered)
    if column.position != was:
        change.record("column.moved", column.name, {"position": was}, {"position": column.position})


def _number(columns: list[CustomColumn]) -> None:
    for position, column in enumerate(columns):
        column.position = position
    CustomColumn.objects.bulk_update(columns, ["position"])
