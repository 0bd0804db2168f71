"""Values in words, alike on pages and in the report."""

from typing import Any

from django.utils.translation import gettext as _

from risk.common.numbers import figure


def rating_in_words(value: Any) -> str:
    if value is None:
        return _("can't judge")
    return "–".join(map(str, value)) if isinstance(value, list) else str(value)


def setting_in_words(value: Any) -> str:
    """A method's parameters, or one of them."""
    if isinstance(value, dict):
        return ", ".join(f"{key} {setting_in_words(each)}" for key, each in value.items())
    if isinstance(value, list):
        return " + ".join(map(setting_in_words, value))
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return figure(value, 3) if isinstance(value, float) else str(value)
