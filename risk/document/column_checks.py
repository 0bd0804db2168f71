"""A document's custom columns, and its chains' cells in them."""

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError, Path, Problems, Seen
from risk.common.folding import name_key
from risk.document.checked import Checked
from risk.worksheet.column_shapes import ColumnDefinition, require_choices_fit
from risk.worksheet.custom_cells import checked_value


def check_columns(checked: Checked, paths: list[Path], problems: Problems) -> None:
    """`paths` are those of `checked.processes`."""
    seen, columns = Seen(), {each.key: each for each in checked.document.columns}
    for position, column in enumerate(checked.document.columns):
        with problems.at("columns", position):
            seen.once(("key", column.key), "key")
            seen.once(("name", name_key(column.name)), "name")
            require_choices_fit(column)
    for process, path in zip(checked.processes, paths, strict=True):
        for m, mode in enumerate(process.failure_modes):
            for c, chain in enumerate(mode.chains):
                if chain.custom:
                    with problems.at(*path, "failure_modes", m, "chains", c, "custom"):
                        chain.custom = _checked_cells(chain.custom, columns)


def _checked_cells(cells: dict[str, str], columns: dict[str, ColumnDefinition]) -> dict[str, str]:
    for key in cells:
        if key not in columns:
            message = _("No entry in “columns” has the key “%s”.") % key
            raise InvalidError.of(key, "unknown_column", message)
    return {key: x for key, text in cells.items() if (x := checked_value(columns[key], text, key))}
