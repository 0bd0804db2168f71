from typing import Literal

from pydantic import Field

from risk.common.shapes import Email, Id, Shape, Text
from risk.document.revision_shapes import MOST_APPROVERS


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
