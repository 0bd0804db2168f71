"""Each chain's values as they stand, by the same path as a ranking with default pooling."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any

import numpy as np

from methods.core import action_priority, rpn
from methods.core.cells import pool_cells
from methods.core.types import Criterion
from methods.parameters import POOL
from risk.common.numbers import plain
from risk.ratings.evidence import Evidence
from risk.ratings.method_input import freeze
from risk.ratings.rule import standing_ratings


@dataclass(frozen=True)
class CellState:
    value: float | None = None
    # The lead's typed or agreed rating, as a number or a range; or the measurement.
    typed: Any = None
    basis: str | None = None
    round: int | None = None
    answers: int = 0


@dataclass(frozen=True)
class Values:
    ratings: dict[str, CellState]
    rpn: float | None
    high_severity: bool
    # H, M or L, where the Action Priority table applies.
    priority: str | None
    criteria: tuple[Criterion, ...]


def rated_as(line: Any, values: Mapping[str, Any]) -> Any:
    """`Values`, or a worksheet's line, with these numbers or ranges in place of its own."""
    ratings = line.ratings | {
        key: CellState(sum(value) / 2 if isinstance(value, list) else value, value)
        for key, value in values.items()
    }
    row = np.array([[ratings[each.key].value for each in line.criteria]], float)
    return replace(
        line,
        ratings=ratings,
        rpn=_or_none(rpn.rpns_or_blank(line.criteria, row)[0]),
        priority=action_priority.priorities_or_blank(line.criteria, row)[0],
    )


def standing_values(evidence: Evidence) -> list[Values]:
    standing = standing_ratings(evidence)
    frozen = freeze(evidence, standing)
    cells = pool_cells(frozen, POOL.default)
    blank = dict.fromkeys((each.key for each in evidence.criteria), CellState())
    states = [dict(blank) for _item in evidence.items]
    values, counts = cells.values.tolist(), cells.answer_counts.tolist()
    for item, column, number, basis in frozen["origins"]:
        criterion, value = evidence.criteria[column], _or_none(values[item][column])
        typed: Any = value
        if criterion.scale:
            agreed = standing[item, column].agreed
            typed = criterion.scale.current.value_of(agreed.low, agreed.high) if agreed else None
        states[item][criterion.key] = CellState(value, typed, basis, number, counts[item][column])
    products = [_or_none(x) for x in rpn.rpns_or_blank(cells.criteria, cells.values).tolist()]
    priorities = action_priority.priorities_or_blank(cells.criteria, cells.values)
    flags = cells.high_severity()
    return list(map(Values, states, products, flags, priorities, repeat(cells.criteria)))


def _or_none(number: float) -> float | None:
    return None if math.isnan(number) else plain(float(number))
