"""A ranking's request and result. The result's shape also guards imported rankings."""

from typing import Annotated, Any, Literal

from pydantic import Field, JsonValue, WithJsonSchema

from methods.registry import METHODS, method_named
from risk.common.shapes import Code, Count, Moment, Shape
from risk.studies.shapes import StudyEdit

Share = Annotated[float, Field(ge=0, le=1)]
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


Params = Annotated[dict[str, Any] | None, WithJsonSchema(_params_schema())]


class MethodOfRecord(Shape):
    method: MethodKey
    params: Params = None

    def checked(self) -> dict[str, Any]:
        """As `Study.method_of_record` holds it. A bad name or value is a MethodRefusalError."""
        method_named(self.method).settings(self.params or {})
        return {"method": self.method, "params": self.params or {}}


class StudyAndMethodEdit(StudyEdit):
    """Only the fields that are sent change."""

    method_of_record: MethodOfRecord | None = Field(
        None, description="Null goes back to the method that suits the study"
    )


class NewRanking(Shape):
    method: MethodKey
    params: Params = None
    round: Count | None = Field(None, description="Rank the values as they stood after this round")
    planned: bool = Field(False, description="A forecast: as if the planned actions had succeeded")


class NewComparison(Shape):
    methods: list[MethodKey] = Field(max_length=len(METHODS), description="Two or more")
    params: dict[str, Any] | None = Field(None, description="Each goes to the methods that take it")
    round: Count | None = None


class ValueSource(Shape):
    round: int = Field(description="0 for a value typed into the worksheet")
    basis: Literal["pooled", "agreed", "typed", "measured", "ordered", "expected"]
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
    why: str = ""
    standing: dict[str, Share] = Field(
        {}, description="For each criterion, the share of the other chains that are less risky"
    )
    fuzzy: list[float] | None = Field(
        None, min_length=3, max_length=3, description="A fuzzy score's spread: [l, m, u]"
    )
    rank_low: int | None = Field(None, description="With `stability`: a 90% interval of ranks")
    rank_high: int | None = None
    top_share: Share | None = Field(None, description="The share of draws in the top ten")
    rpn: float | None = None
    certainty: Literal["certainly", "possibly", "not"] | None = None
    pooled_priority: Literal["high", "medium", "low"] | None = None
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
    per_chain: bool = True
    columns: list[str]
    rows: list[list[str | float | None]]


class Validity(Shape):
    made_less_risky: list[str]
    leader_lost_with: list[str]
    subsets: int
    compared: int = Field(description="Pairs are checked among this many chains from the top")
    reversal_count: int
    reversals: list[list[str]] = Field(description="The first 100, each in the whole list's order")


class Stability(Shape):
    draws: int
    varied: list[Literal["experts", "ranges", "weights"]]


class RankingResult(Shape):
    settings: dict[str, JsonValue] = Field(description="The parameters with defaults filled in")
    criteria: list[RankedCriterion]
    weights: dict[str, float]
    follows: dict[str, float | None] = Field(
        {}, description="Spearman's coefficient between the list and each criterion"
    )
    validity: Validity | None = None
    stability: Stability | None = None
    rows: list[RankedRow]
    unranked: list[UnrankedRow]
    warnings: list[str]
    naming_experts: list[int] | None = Field(
        None, description="The positions of the warnings that name an expert"
    )
    steps: list[StepTable]


class RankingSummary(Shape):
    id: int
    method: MethodKey
    params: dict[str, JsonValue]
    round: int | None
    comparison: int | None
    status: Literal["queued", "running", "done", "failed"]
    progress: int = Field(description="Percent")
    error: str | None
    planned: bool
    outdated: bool
    imported: bool
    requested_by: str
    created_at: Moment


class WholeRanking(RankingSummary, RankingResult):
    pass


class ComparedRow(Shape):
    code: str
    name: str
    cause: str
    high_severity: bool
    ranks: dict[str, int]
    fused_rank: int | None
    gap: int


class ComparisonResult(Shape):
    methods: list[str]
    fused_from: list[str]
    rows: list[ComparedRow]
    spearman: dict[str, dict[str, float | None]]
    disputed: list[str] = Field(description="The codes on which the methods differ most")
    left_out: list[str] = Field(description="The codes that not every method ranked")


class Comparison(Shape):
    number: int
    status: Literal["running", "done", "failed"]
    rankings: list[RankingSummary]
    result: ComparisonResult | None
