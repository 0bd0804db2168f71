"""What a document records of a revision, beside its frozen state."""

from typing import Literal

from pydantic import Field

from risk.common.shapes import Count, Label, Moment, Shape, Text
from risk.studies.shapes import RoleName

MOST_APPROVERS = 50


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
    warnings: list[Text] = Field([], description="Of unsettled disputes, and ratings to review")


class ApprovalRecord(Shape):
    name: Label
    decision: Literal["pending", "approved", "rejected"] = "pending"
    comment: Text = ""
    decided_at: Moment | None = None
