"""Which chains' severities a change has lowered, or taken away."""

from typing import NamedTuple

from risk.ratings.reading import cells_of
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.structure import SEVERITY


class Fall(NamedTuple):
    code: str
    was: float
    now: float | None


def chain_severities(study: Study) -> dict[str, float]:
    """By code, in the order in which the chains were made."""
    cells = cells_of(study).filter(criterion__key=SEVERITY, value__isnull=False)
    return dict(cells.order_by("chain").values_list("chain__code", "value"))  # type: ignore[arg-type]


def falls_since(study: Study, before: dict[str, float]) -> list[Fall]:
    if not before:
        return []
    after, criteria = chain_severities(study), Criteria(study)
    return [
        Fall(code, was, after.get(code))
        for code, was in before.items()
        if code not in after or criteria.is_riskier(SEVERITY, was, after[code])
    ]
