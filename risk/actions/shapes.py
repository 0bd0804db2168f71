from typing import Any, Literal

from pydantic import Field

from risk.common.shapes import Day, Shape, Text
from risk.scales.definitions import RatingValue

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
