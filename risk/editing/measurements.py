"""Measurements typed into the worksheet."""

import re
from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import ConflictError, InvalidError
from risk.common.numbers import LARGEST_MEASUREMENT
from risk.editing.shapes import TypedRating
from risk.judging.models import Round
from risk.ratings.models import Measurement
from risk.ratings.writing import record_measurement
from risk.scales.models import Criterion
from risk.studies.changes import Change
from risk.worksheet.models import Chain

NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII | re.IGNORECASE)
# A thousand to some, and one to others.
AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def measured_number(value: Any, field: str) -> float:
    if isinstance(value, str) and NUMBER.fullmatch(text := value.strip().replace("−", "-")):
        value = value if AMBIGUOUS.fullmatch(text) else float(text.replace(",", "."))
    if type(value) not in (int, float) or abs(value) > LARGEST_MEASUREMENT:
        message = _("“%s” is not a usable number. Write it without thousands marks, as in 1234.5.")
        raise InvalidError.of(field, "not_a_number", message % str(value)[:60])
    return float(value)


def type_measurement(
    change: Change, chain: Chain, criterion: Criterion, entry: TypedRating, first_round: Round
) -> None:
    """Replaces the measurement that stands, in the round that holds it."""
    value = None if entry.clear else measured_number(entry.value, "value")
    cell = Measurement.objects.filter(chain=chain, criterion=criterion)
    standing = cell.order_by("round__number").last()
    current = standing.value if standing else None
    if "base" in entry.model_fields_set:
        base = None if entry.base is None else measured_number(entry.base, "base")
        if current not in (base, value):
            message = _("Someone else changed this value while you were typing.")
            raise ConflictError.of("value", "stale_edit", message)
    if value == current:
        return
    if value is None:
        cell.delete()
    elif standing:
        cell.filter(pk=standing.pk).update(value=value)
    else:
        cell.create(round=first_round, chain=chain, criterion=criterion, value=value)
    record_measurement(change, chain, criterion, current, value)
