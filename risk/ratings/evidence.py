"""Which value stands for each cell, worked out from revealed answers alone.

Nothing here reads the database, so the `rank` command and the server share it.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from risk.scales.criteria import CriterionFacts


class Answer(NamedTuple):
    """`item`, `criterion` and `expert` are positions in the evidence's lists."""

    item: int
    criterion: int
    round: int
    ballot: int
    # None for an agreed rating.
    expert: int | None
    low: str
    high: str
    scale_version: int


class Measured(NamedTuple):
    item: int
    criterion: int
    round: int
    value: float


@dataclass(frozen=True)
class Evidence:
    criteria: list[CriterionFacts]
    experts: list[dict[str, Any]]
    items: list[dict[str, str]]
    round_kinds: dict[int, str]
    open_round: int | None
    answers: list[Answer]
    measurements: list[Measured]
