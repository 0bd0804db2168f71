from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.scales.criteria import CriterionFacts, not_rated, unknown_criterion


def checked_expectations(
    given: dict[str, Any], criteria: Iterable[CriterionFacts]
) -> dict[str, Any]:
    """Each as a number or a range of numbers, however it was written."""
    by_key, expected = {each.key: each for each in criteria}, {}
    for key, value in given.items():
        field = f"expected.{key}"
        if key not in by_key:
            raise unknown_criterion(key, list(by_key), field)
        if (scale := by_key[key].scale) is None:
            raise not_rated(by_key[key].name, field)
        if value is None:
            raise InvalidError.of(field, "required", _("Give a rating, or leave the key out."))
        expected[key] = scale.current.value_of(*scale.current.span_of(value, field))
    return expected
