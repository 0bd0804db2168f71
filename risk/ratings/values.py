"""Each chain's values as they stand, by the same path as a ranking with default pooling."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any, Literal, Self

import numpy as np

from methods.core import action_priority, rpn
from methods.core.cells import Cells
from methods.core.types import Criterion
from risk.common.numbers import plain
from risk.ratings.evidence import Evidence
from risk.ratings.method_input import as_input, pooled
from risk.ratings.rule import own_ratings, standing_ratings
from risk.ratings.severity import with_severities
from risk.ratings.standing import Standings
from risk.worksheet.structure import SEVERITY


@dataclass(frozen=True)
class CellState:
    value: float | None = None
    # The lead's typed or agreed rating, as a number or a range; or the measurement.
    typed: Any = None
    basis: Literal["pooled", "agreed", "typed", "measured"] | None = None
    round: int | None = None
    answers: int = 0
    # What it rated has changed since. It is still the same rating.
    review: bool = field(default=False, compare=False)
    # For a severity that is passed down, the code of the effect that it is taken from. For an
    # effect that is a higher mode, that of the mode's worst chain.
    taken_from: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Values:
    ratings: dict[str, CellState]
    rpn: float | None
    high_severity: bool
    # H, M or L, where the Action Priority table applies.
    priority: str | None = None
    criteria: tuple[Criterion, ...] = ()

    def with_ratings(self, values: Mapping[str, Any]) -> Self:
        """With these numbers or ranges in place of its own."""
        ratings = self.ratings | {
            key: CellState(sum(value) / 2 if isinstance(value, list) else value, value)
            for key, value in values.items()
        }
        row = np.array([[ratings[each.key].value for each in self.criteria]], float)
        return replace(
            self,
            ratings=ratings,
            rpn=or_none(rpn.rpns_or_blank(self.criteria, row)[0]),
            priority=action_priority.priorities_or_blank(self.criteria, row)[0],
        )


def standing_values(evidence: Evidence) -> list[Values]:
    standing = standing_ratings(evidence)
    return values_from(evidence, standing, pooled(as_input(evidence, standing)))


def effect_severities(evidence: Evidence) -> dict[str, CellState]:
    """By the code of each effect that the evidence takes in."""
    if not evidence.effects or evidence.severity_column is None:
        return {}
    standing, flat = with_severities(evidence, own_ratings(evidence)), evidence.flat()
    values = values_from(flat, standing, pooled(as_input(flat, standing)))
    return {flat.items[item]["code"]: values[item].ratings[SEVERITY] for item in evidence.effects}


def values_from(evidence: Evidence, standing: Standings, cells: Cells) -> list[Values]:
    blank = dict.fromkeys((each.key for each in evidence.criteria), CellState())
    states = [dict(blank) for _item in evidence.items]
    values, counts = cells.values.tolist(), cells.answer_counts.tolist()
    basis: Any
    for item, column, number, basis in cells.origins:
        criterion, value = evidence.criteria[column], or_none(values[item][column])
        typed, review, taken_from = value, False, None
        if criterion.scale:
            rated = standing[item, column]
            agreed, review = rated.agreed if rated.via is None else None, bool(rated.rated_texts)
            typed = criterion.scale.current.value_of(agreed.low, agreed.high) if agreed else None
            taken_from = None if rated.via is None else evidence.item(rated.via)["code"]
        state = CellState(value, typed, basis, number, counts[item][column], review, taken_from)
        states[item][criterion.key] = state
    products = [or_none(x) for x in rpn.rpns_or_blank(cells.criteria, cells.values).tolist()]
    priorities = action_priority.priorities_or_blank(cells.criteria, cells.values)
    flags = cells.high_severity()
    return list(map(Values, states, products, flags, priorities, repeat(cells.criteria)))


def or_none(number: float | None) -> float | None:
    return None if number is None or math.isnan(number) else plain(float(number))
