from typing import Annotated, Literal

from pydantic import Field

from risk.common import limits
from risk.common.shapes import Code, Count, Id, Shape, Text
from risk.scales.definitions import RatingValue

RowKind = Literal["process", "failure_mode", "chain"]
After = Annotated[Id | None, Field(description="The sibling to follow; last if left out")]
OptionalCode = Annotated[Code | None, Field(description="The next free code if left out")]


class ProcessText(Shape):
    name: Text = ""
    function: Text = ""
    requirement: Text = ""


class FailureModeText(Shape):
    name: Text = ""


class ChainText(Shape):
    effect: Text = Field("", description="One effect to a line")
    cause: Text = ""
    prevention: Text = ""
    detection: Text = ""
    special_characteristic: Text = ""
    notes: Text = ""
    justification: Text = Field("", description="Why a high risk needs no further action")


class NewProcess(ProcessText):
    parent: Id | None = None
    after: After = None


class NewFailureMode(FailureModeText):
    process: Id
    code: OptionalCode = None
    after: After = None


class NewChain(ChainText):
    failure_mode: Id
    code: OptionalCode = None
    after: After = None


BASE = "The texts that you last saw. If one has changed since, the edit is refused with 409."


class ProcessEdit(ProcessText):
    base: ProcessText = Field(default_factory=ProcessText, description=BASE)


class FailureModeEdit(FailureModeText):
    base: FailureModeText = Field(default_factory=FailureModeText, description=BASE)


class ChainEdit(ChainText):
    base: ChainText = Field(default_factory=ChainText, description=BASE)


class Move(Shape):
    """Give a new parent, a place among the siblings, or both."""

    parent: Id | None = Field(None, description="Null moves a process to the top level")
    position: Count | None = Field(None, description="From 0")
    offset: Annotated[int, Field(ge=-limits.CHAINS, le=limits.CHAINS)] = Field(
        0, description="In place of `position`: -1 is one up, 1 is one down"
    )


class PastedRow(ChainText):
    process: Text = Field("", description="Blank means as above")
    function: Text = ""
    requirement: Text = ""
    failure_mode: Text = Field("", description="Blank means as above")
    code: OptionalCode = None
    ratings: dict[str, RatingValue] = Field(default_factory=dict)


class Paste(Shape):
    rows: list[PastedRow] = Field(min_length=1, max_length=limits.CHAINS)
    process: Id | None = Field(None, description="For first rows that name no process")
    failure_mode: Id | None = Field(None, description="For first rows that name no failure mode")
