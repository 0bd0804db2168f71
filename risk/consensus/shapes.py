"""What the API says about agreement."""

from typing import Any, Literal

from pydantic import Field

from risk.common.shapes import Shape
from risk.consensus.review import Cell
from risk.judging.names import Names
from risk.scales.definitions import RatingValue


class CellAnswer(Shape):
    expert: str | None = Field(description="Null in a workshop; an alias if the study hides names")
    value: RatingValue
    reason: str


class ReviewedCell(Shape):
    chain: str | None = Field(description="Null for an effect's severity")
    effect: str | None
    criterion: str
    answers: list[CellAnswer]
    counts: list[float] = Field(description="For each level; a range is shared among its levels")
    median: float | None
    spread: float | None = Field(description="Null with fewer than two answers")
    spreads_since_first_vote: list[float] | None = Field(
        description="After a further vote: then and now, among those who rated both times"
    )
    agreed: RatingValue
    disputes: list[Literal["action-priority", "top-ten", "contested", "wide", "high-severity"]]
    priorities: list[str] = Field(description="The Action Priorities that the answers lead to")


def cell_as_json(cell: Cell, names: Names | None) -> dict[str, Any]:
    written = {
        "chain": cell.chain and cell.chain.code,
        "effect": cell.effect and cell.effect.code,
        "criterion": cell.criterion.key,
        "answers": [
            {"expert": names and names.key(vote.expert), "value": vote.value, "reason": vote.reason}
            for vote in cell.votes
        ],
        "agreed": cell.agreed_value,
    }
    return written | {x: getattr(cell, x) for x in ReviewedCell.model_fields if x not in written}


class CriterionConcordance(Shape):
    criterion: str
    name: str
    w: float | None
    words: str
    experts: int
    chains: int


class CriterionLean(Shape):
    mean: float = Field(description="Above or below the mean of everyone else")
    higher: int
    lower: int
    chains: int
    consistently: Literal["higher", "lower"] | None


class Leaning(Shape):
    kind: Literal["expert", "discipline"]
    name: str
    criteria: dict[str, CriterionLean]


class Convergence(Shape):
    since_round: int
    since_vote: int | None = Field(None, description="Only for a further vote within that round")
    narrower: int
    unchanged: int
    wider: int
    mean_spread_before: float
    mean_spread_now: float
    still_disputed: int


class RoundAgreement(Shape):
    kendall_w: dict[str, float | None]
    agenda: list[ReviewedCell] = Field(description="The disputed cells, most consequential first")
    disputed_elsewhere: int = Field(description="Cells that this round did not take in")
    undisputed: int
    note: str | None = Field(description="Why there is no agreement to measure, if so")
    concordance: list[CriterionConcordance]
    leanings: list[Leaning]
    convergence: Convergence | None


class Voter(Shape):
    name: str
    answered: int
    total: int


class WorkshopState(Shape):
    pulse: int = Field(description="Send it as `since` to hear only of changes")
    open: bool
    queue: list[str]
    chain: str | None
    ballot: int | None
    revealed: bool
    effects: list[str] = Field(description="Those of the chain that are being voted on now")
    voters: list[Voter]
    cells: list[ReviewedCell] = Field(description="While the vote is blind: the answers before it")
