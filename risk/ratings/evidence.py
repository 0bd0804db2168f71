"""All that the whole team may know about some chains, from the database or from a document."""

from dataclasses import dataclass, field
from typing import NamedTuple

from methods.core.inputs import ExpertInput, ItemInput
from risk.ratings.rewording import Wording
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
    text_version: int = 0


class Measured(NamedTuple):
    item: int
    criterion: int
    round: int
    value: float


@dataclass(frozen=True)
class Evidence:
    criteria: list[CriterionFacts]
    experts: list[ExpertInput]
    items: list[ItemInput]
    round_kinds: dict[int, str]
    open_round: int | None
    answers: list[Answer]
    measurements: list[Measured]
    # By item, for the chains whose texts have been edited.
    wordings: dict[int, Wording] = field(default_factory=dict)
