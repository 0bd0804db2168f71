from typing import Any, Literal

from pydantic import Field, RootModel

from risk.common.shapes import Code, Day, Email, Label, Shape, Statement, Text
from risk.judging.shapes import CellValue
from risk.scales.definitions import RatingValue
from risk.worksheet.shapes import BASE

ActionKind = Literal["prevention", "detection"]
ActionStatus = Literal[
    "open", "decision-pending", "implementation-pending", "completed", "not-implemented"
]


class ActionFacts(Shape):
    description: Text = ""
    kind: ActionKind = "prevention"
    due: Day | None = None
    status: ActionStatus = "open"
    evidence: Text = Field("", description="What was done, and where the proof is")
    completed_on: Day | None = None
    expected: dict[str, RatingValue] = Field(
        default_factory=dict, description="For each criterion's key, the rating once it has worked"
    )


def action_as_json(action: Any) -> dict[str, Any]:
    values = {name: getattr(action, name) for name in ActionFacts.model_fields}
    days = {name: values[name] and values[name].isoformat() for name in ("due", "completed_on")}
    return values | days | {"owner": action.owner_name}


class NewAction(ActionFacts):
    chain: Code
    description: Statement
    owner: Email | None = Field(None, description="A member's email")
    owner_name: Label = Field("", description="In place of `owner`: someone outside the team")


class ActionTexts(Shape):
    description: Text = ""
    evidence: Text = ""


class ActionEdit(ActionFacts):
    """Only the fields that are sent change."""

    description: Statement = ""
    owner: Email | None = None
    owner_name: Label = ""
    base: ActionTexts = Field(default_factory=ActionTexts, description=BASE)


class ActionAsControl(Shape):
    text: Statement | None = Field(None, description="The action's description if left out")
    replace: bool = Field(False, description="In place of the present control, and not beside it")
    base: Text | None = Field(None, description="The control that you last saw. If another: 409")


class AchievedValue(CellValue):
    base: float | None = Field(
        None, description="The value that stood when you last saw it, or null. If another: 409"
    )


class AchievedRatings(RootModel[list[AchievedValue]]):
    root: list[AchievedValue] = Field(min_length=1)
