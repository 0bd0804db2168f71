from typing import Annotated, Literal

from pydantic import Field

from risk.common.shapes import Day, Email, Label, Name, Shape, Text

StudyKind = Literal["process", "design", "system", "service", "safety"]
RoleName = Literal["lead", "expert", "viewer"]


class StudyHeader(Shape):
    name: Name
    kind: StudyKind = "process"
    scope: Text = ""
    source: Text = Field("", description="Credit for data that comes from elsewhere")
    number: Label = ""
    organisation: Label = ""
    customer: Label = ""
    product: Label = ""
    responsible: Label = ""
    location: Label = Field("", description="Of manufacturing, or of engineering")
    team: Text = Field("", description="The cross-functional team; the members if blank")
    confidentiality: Label = ""
    started_on: Day | None = None
    revised_on: Day | None = None
    plan_stage: Literal["", "prototype", "pre-launch", "production"] = Field(
        "", description="Of the control plan"
    )
    hide_names: bool = Field(False, description="Answers are shown under aliases")
    review_months: int = Field(12, ge=0, le=120, description="Between periodic reviews; 0 for none")
    review_due: Day | None = Field(None, description="Set anew by each review or approval")


class NewStudy(StudyHeader):
    scale_size: Literal[10, 5] = 10


class StudyEdit(StudyHeader):
    """Only the fields that are sent change."""

    name: Name = ""
    archived: bool = False


class NewMember(Shape):
    email: Email
    role: RoleName
    discipline: Label = ""


class MemberEdit(Shape):
    """Only the fields that are sent change."""

    role: RoleName = "expert"
    discipline: Label = ""


class ExpertEdit(Shape):
    weight: Annotated[float, Field(ge=0.01, le=100)]


class NewInvitation(Shape):
    role: RoleName = "expert"
    discipline: Label = ""
    days: Annotated[int, Field(ge=1, le=90)] = 7
    reusable: bool = Field(False, description="Whether more than one person may use the link")


class Acceptance(Shape):
    secret: Name = Field(description="The last part of the invitation's link")
