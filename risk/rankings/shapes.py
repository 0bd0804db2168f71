"""A ranking's request and result. The result's shape also guards imported rankings."""

from typing import Annotated, Any, Literal

from pydantic import Field, JsonValue, WithJsonSchema

from methods.registry import METHODS
from risk.common.shapes import Code, Count, Moment, Shape

MethodKey = Annotated[str, WithJsonSchema({"type": "string", "enum": list(METHODS)})]


def _params_schema() -> dict[str, Any]:
    return {
        "anyOf": [
            {
                "title": method.key,
                "type": "object",
                "additionalProperties": False,
                "properties": {p.key: p.json_schema() for p in method.parameters},
            }
            for method in METHODS.values()
        ]
    }


class NewRanking(Shape):
    method: MethodKey
    params: Annotated[dict[str, Any] | None, WithJsonSchema(_params_schema())] = None
    round: Count | None = Field(None, description="Rank the values as they stood after this round")


class ValueSource(Shape):
    round: int = Field(description="0 for a value typed into the worksheet")
    basis: Literal["pooled", "agreed", "typed", "measured"]
    answers: int
    low: float | None
    high: float | None


class ListedChain(Shape):
    code: Code
    name: str
    failure_mode: str
    process: str
    effect: str
    cause: str
    high_severity: bool
    ratings: dict[str, float | None]
    sources: dict[str, ValueSource]


class RankedRow(ListedChain):
    rank: int
    tied: bool
    score: float
    priority: Literal["H", "M", "L"] | None = None
    chain: Code | None = Field(None, description="In a list by failure mode: its riskiest chain")


class UnrankedRow(ListedChain):
    reason: str


class RankedCriterion(Shape):
    key: str
    name: str
    riskier: Literal["higher", "lower"]
    unit: str
    values: list[float] = Field(max_length=100, description="Its scale; empty if it is measured")
    used: bool


class StepTable(Shape):
    key: str
    title: str
    columns: list[str]
    rows: list[list[str | float | None]]


class RankingResult(Shape):
    settings: dict[str, JsonValue] = Field(description="The parameters with defaults filled in")
    criteria: list[RankedCriterion]
    weights: dict[str, float]
    rows: list[RankedRow]
    unranked: list[UnrankedRow]
    warnings: list[str]
    steps: list[StepTable]


class RankingSummary(Shape):
    id: int
    method: MethodKey
    params: dict[str, JsonValue]
    round: int | None
    status: Literal["queued", "running", "done", "failed"]
    progress: int = Field(description="Percent")
    error: str | None
    outdated: bool
    imported: bool
    requested_by: str
    created_at: Moment


class WholeRanking(RankingSummary, RankingResult):
    pass
