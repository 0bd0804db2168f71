"""What a ranking computes from. It is plain JSON, so that a run can store it.

`item`, `criterion` and `expert` are positions in the input's lists, and a level is a position in
its criterion's levels.
"""

from typing import Literal, NotRequired, TypedDict

# item, criterion, expert, low level, high level
AnswerRow = tuple[int, int, int, int, int]
# item, criterion, low level, high level
AgreedRow = tuple[int, int, int, int]
# item, criterion, value
MeasurementRow = tuple[int, int, float]
# item, criterion, round, basis: where a cell's value comes from
OriginRow = tuple[int, int, int, str]
# item, expert, position in PRIORITIES
PriorityRow = tuple[int, int, int]
# expert, from criterion, to criterion, l, m, u
InteractionRow = tuple[int, int, int, float, float, float]


class LevelInput(TypedDict):
    label: str
    value: float
    fuzzy: list[float]


class CriterionInput(TypedDict):
    key: str
    name: str
    riskier: str
    unit: str
    # Empty if it is measured.
    levels: list[LevelInput]


class ExpertInput(TypedDict):
    key: str
    name: str
    weight: float


class ItemInput(TypedDict):
    code: str
    name: str
    # The code of its failure mode.
    group: str
    process: str
    effect: str
    cause: str


class OrderingInput(TypedDict):
    expert: int
    # None orders the criteria.
    criterion: int | None
    round: int
    items: list[int]
    # An [l, m, u] for each item.
    terms: list[list[float]]


class SourcesInput(TypedDict):
    """The ratings that severities are passed down from. Here an item is such a source."""

    answers: list[AnswerRow]
    agreed: list[AgreedRow]
    # chain, source: a chain has the severity of its worst.
    of_items: list[tuple[int, int]]


class RatingsInput(TypedDict):
    criteria: list[CriterionInput]
    experts: list[ExpertInput]
    items: list[ItemInput]
    answers: list[AnswerRow]
    agreed: list[AgreedRow]
    measurements: list[MeasurementRow]
    origins: list[OriginRow]
    warnings: list[str]
    # Only draws read these: `answers` and `agreed` hold each chain's worst already.
    sources: NotRequired[SourcesInput]


class OpinionsInput(TypedDict):
    priorities: list[PriorityRow]
    orderings: list[OrderingInput]
    interactions: list[InteractionRow]
    # The codes of the chains that some orderings hold, and the standing ones do not all.
    lapsed: list[str]
    # What the latest round to hold either of them holds.
    source: Literal["ratings", "orderings"]


class MethodInput(RatingsInput, OpinionsInput):
    pass
