"""A change, for people to read."""

from typing import Any

from django.utils.translation import gettext as _

from risk.studies.models import Study
from risk.worksheet.custom_cells import CUSTOM


def in_words(name: str) -> str:
    words = name.replace(".", " ").replace("_", " ")
    return words[:1].upper() + words[1:]


def custom_column_names(study: Study) -> dict[str, str]:
    return {CUSTOM + key: name for key, name in study.custom_columns.values_list("key", "name")}


def differences(
    before: dict[str, Any], after: dict[str, Any], names: dict[str, str] | None = None
) -> list[tuple[str, str, str]]:
    """`names` are those of custom columns. One that has been removed goes by its key."""
    pairs = [
        (
            (names or {}).get(field) or in_words(field.removeprefix(CUSTOM)),
            _shown(before, field),
            _shown(after, field),
        )
        for field in before | after
    ]
    return [pair for pair in pairs if pair[1] != pair[2]]


def _shown(values: dict[str, Any], field: str) -> str:
    value = values.get(field, "")
    if value is None:
        return _("can't judge") if field == "value" else ""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, list):
        return ("–" if field == "value" else ", ").join(map(str, value))
    if isinstance(value, dict):
        return "; ".join(f"{key}: {_shown(value, key)}" for key in value)
    return str(value)
