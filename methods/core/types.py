"""What a method is given, and what it gives back."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from methods.core.inputs import CriterionInput

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# Figures closer than this, relative to their size, differ only by rounding.
TOLERANCE = 1e-9
PRIORITIES = ("low", "medium", "high")


class MethodRefusalError(Exception):
    """The method cannot run as asked. `field` is the path of the request field at fault.

    `lacks` names the kind of input that would mend it, so that a page can link to it.
    """

    def __init__(
        self, message: str, field: str = "method", code: str = "cannot_run", lacks: str = ""
    ) -> None:
        super().__init__(message)
        self.field = field
        self.code = code
        self.lacks = lacks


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
    # Its values are priorities from experts' orderings.
    is_ordered: bool = False

    @classmethod
    def from_json(cls, data: CriterionInput) -> "Criterion":
        levels = tuple(Level(x["label"], x["value"], _triple(*x["fuzzy"])) for x in data["levels"])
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


def _triple(lower: float, middle: float, upper: float) -> tuple[float, float, float]:
    return lower, middle, upper


@dataclass(frozen=True)
class Matrix:
    """Chains by criteria, with no blanks. A last axis of 3 holds a fuzzy number (l, m, u)."""

    criteria: tuple[Criterion, ...]
    values: Floats
    fuzzy: Floats
    codes: NDArray[np.str_]
    # For each criterion, and for each on each other.
    fuzzy_weights: Floats
    interactions: Floats
    # For each chain, and NaN where it has none: the pooled priority, as a position in PRIORITIES,
    # and the RPN on all of the study's ratings.
    priorities: Floats
    rpns: Floats

    @property
    def keys(self) -> list[str]:
        return [criterion.key for criterion in self.criteria]

    @property
    def signs(self) -> Floats:
        return np.array([criterion.sign for criterion in self.criteria], dtype=float)

    @property
    def weights(self) -> Floats:
        """Crisp, and with a sum of 1."""
        weights = crisp(self.fuzzy_weights)
        return weights / weights.sum()

    def rows(self, chosen: Integers) -> "Matrix":
        names = ("values", "fuzzy", "codes", "priorities", "rpns")
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})

    def columns(self, criteria: Sequence[Criterion]) -> "Matrix":
        keys = self.keys
        chosen = np.array([keys.index(criterion.key) for criterion in criteria], dtype=np.int64)
        return replace(
            self,
            criteria=tuple(criteria),
            values=self.values[:, chosen],
            fuzzy=self.fuzzy[:, chosen],
            fuzzy_weights=self.fuzzy_weights[chosen],
            interactions=self.interactions[chosen][:, chosen],
        )

    def weighted_columns(self) -> "Matrix":
        """Without the criteria that the data gave no weight."""
        return self.columns([c for c, w in zip(self.criteria, self.weights, strict=True) if w > 0])


def crisp(fuzzy: Floats) -> Floats:
    return (fuzzy[..., 0] + 4 * fuzzy[..., 1] + fuzzy[..., 2]) / 6


def as_fuzzy(values: Floats) -> Floats:
    return np.repeat(values[..., None], 3, axis=-1)


@dataclass(frozen=True)
class Step:
    """A named intermediate table, with one row for each row of the matrix."""

    key: str
    title: str
    columns: list[str]
    values: Floats


@dataclass(frozen=True)
class Table:
    """An intermediate table whose rows are not the chains."""

    key: str
    title: str
    columns: list[str]
    rows: list[list[Any]]


@dataclass(frozen=True)
class Scores:
    score: Floats
    # Compared in turn; on each, higher is riskier. Ties are judged relative to a key's size,
    # so a score that can come out near 0 is shifted by its natural range.
    sort_keys: list[Floats]
    extra: dict[str, list[Any]] = field(default_factory=dict)
    # A sentence for each chain, where the method can say how its score came about.
    because: Sequence[str] = field(default_factory=list)
    steps: Sequence[Step | Table] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class NamesAnExpert(str):
    """A warning that a study which hides names must not show."""
