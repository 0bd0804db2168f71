"""Where each chain lies on the map of severity by occurrence."""

import numpy as np

from methods.core.types import Criterion
from risk.common.numbers import figure
from risk.ratings.reading import cells_of
from risk.scales.criteria import Criteria
from risk.studies.models import Study

Place = tuple[float, float]


def map_axes(criteria: Criteria) -> list[Criterion]:
    """Severity and occurrence. Empty unless the study rates both."""
    rated = {each.key: each for each in criteria.for_methods() if each.is_rated}
    return [rated["S"], rated["O"]] if rated.keys() >= {"S", "O"} else []


def places_on_map(study: Study, criteria: Criteria) -> dict[int, Place]:
    """By the chains' ids. A value between two levels goes to the riskier one."""
    levels = []
    for axis in map_axes(criteria):
        cells = cells_of(study).filter(criterion=criteria.by_key[axis.key], value__isnull=False)
        values = dict(cells.values_list("chain", "value"))
        rounded = axis.round_toward_risk(np.array(list(values.values()), float)).tolist()
        levels.append(dict(zip(values, rounded, strict=True)))
    severities, occurrences = levels or ({}, {})
    return {pk: (s, occurrences[pk]) for pk, s in severities.items() if pk in occurrences}


def place_key(place: Place) -> str:
    """As the worksheet's filter `cell` takes it."""
    return "x".join(map(figure, place))
