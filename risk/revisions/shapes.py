from typing import Literal

from pydantic import Field

from risk.common.shapes import Count, Email, Id, Label, Moment, Shape, Text
from risk.studies.shapes import RoleName

MOST_APPROVERS = 50


class NewRevision(Shape):
    note: Text = ""
    ranking: Id | None = Field(
        None, description="The ranking of record. Left out: the latest that is up to date, if any."
    )
    acknowledge_warnings: bool = Field(
        False, description="Needed if you name a ranking that has warnings. It goes on record."
    )
    approvers: list[Email] = Field([], max_length=MOST_APPROVERS, description="Members")


class Decision(Shape):
    decision: Literal["approved", "rejected"]
    comment: Text = Field("", description="Needed for a rejection")


class TeamMember(Shape):
    name: Label
    role: RoleName
    discipline: Label = ""


class CriterionAgreement(Shape):
    name: Label
    w: float | None
    words: Text


class AgreementSummary(Shape):
    round: Count
    criteria: list[CriterionAgreement]
    cells: int
    disputed: int = Field(description="Still on the agenda")
    agreed: int


class Circumstances(Shape):
    team: list[TeamMember] = []
    agreement: list[AgreementSummary] = []


class ApprovalRecord(Shape):
    name: Label
    decision: Literal["pending", "approved", "rejected"] = "pending"
    comment: Text = ""
    decided_at: Moment | None = None
