"""A change, for people to read."""

from typing import Any

from django.utils.translation import gettext as _


def in_words(name: str) -> str:
    words = name.replace(".", " ").replace("_", " ")
    return words[:1].upper() + words[1:]


def differences(before: dict[str, Any], after: dict[str, Any]) -> list[tuple[str, str, str]]:
    pairs = [
        (in_words(field), _shown(before, field), _shown(after, field)) for field in before | after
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
