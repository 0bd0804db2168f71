"""A defect log becomes six measured criteria, after Uslu (2020)."""

import math
from collections.abc import Iterable
from typing import Any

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


def summed(records: Iterable[Any], period: Any) -> dict[str, float]:
    """For one chain. With no record in the period, nothing is known, not even a rate of 0."""
    counted = [r for r in records if (period.start or r.date) <= r.date <= (period.end or r.date)]
    if not counted:
        return {}
    return {
        "rate": 100 * sum(r.defective for r in counted) / sum(r.produced for r in counted),
        # The thesis does not say how several records' stages are pooled.
        "stage": sum(STAGE_SCORES[r.caught] for r in counted) / len(counted),
        "count": len(counted),
    } | {cost: round(math.fsum(getattr(r, cost) for r in counted), 9) for cost in COSTS}
