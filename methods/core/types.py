"""What a method is given, and what it gives back."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# Figures closer than this, relative to their size, differ only by rounding.
TOLERANCE = 1e-9


class MethodRefusalError(Exception):
    """The method cannot run as asked. `field` is the path of the request field at fault."""

    def __init__(self, message: str, field: str = "method", code: str = "cannot_run") -> None:
        super().__init__(message)
        self.field = field
        self.code = code


@dataclass(frozen=True)
class Level:
    label: str
    value: float
    fuzzy: tuple[float, float, float]


@dataclass(frozen=True)
class Criterion:
    """Rated on `levels`, in rising order of value, or measured in `unit` if there are none."""

    key: str
    name: str
    riskier: str = "higher"
    unit: str = ""
    levels: tuple[Level, ...] = ()

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Criterion":
        levels = tuple(Level(x["label"], x["value"], tuple(x["fuzzy"])) for x in data["levels"])
        return cls(data["key"], data["name"], data["riskier"], data["unit"], levels)

    @property
    def is_rated(self) -> bool:
        return bool(self.levels)

    @property
    def sign(self) -> int:
        """Multiplying by this makes higher mean riskier."""
        return 1 if self.riskier == "higher" else -1

    @cached_property
    def values(self) -> Floats:
        return np.array([level.value for level in self.levels], dtype=float)

    def toward_risk(self, ratings: Floats) -> Floats:
        """Ratings counted from the safe end: a scale on which 1 is worst is mirrored."""
        return ratings if self.sign > 0 else self.values[0] + self.values[-1] - ratings

    def round_toward_risk(self, ratings: Floats) -> Floats:
        """Each rating as a value of the scale; one between two levels takes the riskier."""
        if self.sign > 0:
            index = np.searchsorted(self.values, ratings - TOLERANCE, side="left")
        else:
            index = np.searchsorted(self.values, ratings + TOLERANCE, side="right") - 1
        return self.values[np.clip(index, 0, len(self.values) - 1)]

    def in_top_fifth(self, ratings: Floats) -> NDArray[np.bool_]:
        """Whether each rating reaches the riskiest fifth of the levels. A blank does not."""
        riskiest_first = np.sort(self.sign * self.values)[::-1]
        threshold = riskiest_first[(len(riskiest_first) - 1) // 5]
        return self.sign * ratings >= threshold - TOLERANCE


@dataclass(frozen=True)
class Matrix:
    """Chains by criteria, with no blanks."""

    criteria: tuple[Criterion, ...]
    values: Floats


@dataclass(frozen=True)
class Step:
    """A named intermediate table, with one row for each row of the matrix."""

    key: str
    title: str
    columns: list[str]
    values: Floats


@dataclass(frozen=True)
class Scores:
    score: Floats
    # Compared in turn; on each, higher is riskier.
    sort_keys: list[Floats]
    extra: dict[str, list[Any]] = field(default_factory=dict)
    weights: dict[str, float] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
