"""Which columns of a sheet are custom columns: by their tags, their names, or the mapping."""

from collections.abc import Container, Sequence

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.common.folding import name_key, squashed
from risk.files.recognition.layout.columns import Column
from risk.files.recognition.layout.grid import Grid
from risk.files.recognition.layout.header import ROWS_SEARCHED, Header, find_header
from risk.files.recognition.words.column_tags import column_in
from risk.files.recognition.words.roles import CUSTOM_ROLE, NEW_COLUMN_ROLES
from risk.worksheet.column_shapes import STANDARD_NAMES, ColumnDefinition, one_line
from risk.worksheet.custom_cells import CUSTOM


def header_naming(grid: Grid, existing: Sequence[ColumnDefinition]) -> Header | None:
    """A list of codes with one custom column beside them has no other heading to go by."""
    names = {name_key(each.name) for each in existing}
    for row in range(min(grid.height, ROWS_SEARCHED)):
        texts = grid.own_texts(row).values()
        if len(texts) > 1 and any(name_key(x) in names or column_in(x) for x in texts):
            return find_header(grid, row)
    return None


def assign_custom(
    columns: list[Column], existing: Sequence[ColumnDefinition], own_headings: Container[str]
) -> None:
    """`existing` are the study's, and `own_headings` those of our export, if this is one."""
    by_key, by_name = {x.key: x for x in existing}, {name_key(x.name): x for x in existing}
    for column in [each for each in columns if each.role.startswith(CUSTOM)]:
        column.target = _mapped_target(column, by_key, columns)
        column.role = CUSTOM_ROLE

    def free(target: ColumnDefinition | None) -> ColumnDefinition | None:
        return None if any(each.target is target for each in columns) else target

    open_columns = [each for each in columns if each.role in ("", *NEW_COLUMN_ROLES)]
    for column in open_columns:
        # A tag is surer than a name, so these choose first.
        if tag := column_in(column.title):
            column.target = free(by_key.get(tag.key))
            column.role = column.role or CUSTOM_ROLE
    headings_met = set()
    for column in [each for each in open_columns if not each.target]:
        tag, heading = column_in(column.title), squashed(column.title)
        name = name_key(tag.name if tag else one_line(column.title))
        is_standard = heading in own_headings and heading not in headings_met
        headings_met.add(heading)
        if column.role or not (is_standard or name in STANDARD_NAMES):
            column.target = free(by_name.get(name))
    for column in [each for each in open_columns if each.role or each.target]:
        column.kind = NEW_COLUMN_ROLES.get(column.role, "")
        column.role = CUSTOM_ROLE
        if column.target and column.kind not in ("", column.target.kind):
            message = _("The study has a column “%s” of another kind. Choose that column.")
            raise InvalidError.of(
                f"mapping.{column.letter}", "duplicate", message % column.target.name
            )


def _mapped_target(
    column: Column, by_key: dict[str, ColumnDefinition], columns: list[Column]
) -> ColumnDefinition:
    key, field = column.role.removeprefix(CUSTOM), f"mapping.{column.letter}"
    if key not in by_key:
        message = _(
            "The study has no custom column with the key “%s”. For a new one, say “custom”."
        )
        raise InvalidError.of(field, "unknown_column", message % key)
    if any(each.target is by_key[key] for each in columns):
        message = _("Only one column can be: %s.") % by_key[key].name
        raise InvalidError.of(field, "duplicate", message)
    return by_key[key]
