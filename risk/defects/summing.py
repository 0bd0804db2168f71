"""A defect log becomes six measured criteria, after Uslu (2020)."""

import math
from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

STAGE_SCORES = {"in-process": 1, "incoming": 2, "final": 4, "first-customer": 8, "end-customer": 16}
COSTS = ("scrap_labour", "scrap_material", "rework")
CRITERIA = {
    "rate": "Defect rate",
    "stage": "Detection stage score",
    "count": "Frequency",
    "scrap_labour": "Scrap labour cost",
    "scrap_material": "Scrap material cost",
    "rework": "Rework cost",
}


def unit_of(key: str, currency: str) -> str:
    return currency if key in COSTS else "%" if key == "rate" else ""


def is_summable(key: str, criterion: Any) -> bool:
    """Whether a measured criterion with one of the six keys can mean what the log sums."""
    return criterion.riskier == "higher" and (
        key in COSTS or criterion.unit in ("", unit_of(key, ""))
    )


def key_taken(key: str) -> str:
    return (
        _("The log needs the key “%s”, and the criterion that has it means something else.") % key
    )


def summed(records: Iterable[Any], period: Any) -> dict[str, float]:
    """For one chain. With no record in the period, nothing is known, not even a rate of 0."""
    counted = [r for r in records if (period.start or r.date) <= r.date <= (period.end or r.date)]
    if not counted:
        return {}
    # A clean lot lowers the rate, and is no nonconformance.
    stages = [STAGE_SCORES[r.caught] for r in counted if r.defective]
    return (
        {"rate": 100 * sum(r.defective for r in counted) / sum(r.produced for r in counted)}
        # The thesis does not say how several records' stages are pooled.
        | ({"stage": sum(stages) / len(stages)} if stages else {})
        | {"count": len(stages)}
        | {cost: round(math.fsum(getattr(r, cost) for r in counted), 9) for cost in COSTS}
    )
