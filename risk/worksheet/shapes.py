from typing import Annotated, Literal

from django.utils.translation import gettext as _
from pydantic import AfterValidator, Field

from risk.common import limits
from risk.common.shapes import Code, Count, Id, Key, Shape, Statement, Text
from risk.common.stated import is_stated
from risk.scales.definitions import RatingValue

RowKind = Literal["process", "failure_mode", "chain"]
After = Annotated[Id | None, Field(description="The sibling to follow; last if left out")]
OptionalCode = Annotated[Code | None, Field(description="The next free code if left out")]
Level = Literal["", "item", "step", "work-element"]
Category = Literal["", "man", "machine", "material", "environment", "method", "measurement"]
EffectLevel = Literal["", "plant", "ship-to", "end-user"]
Turn = Annotated[int, Field(ge=0, lt=2**53)]


def _one_line(text: str) -> str:
    if len(text.splitlines()) > 1:
        raise ValueError(_("Write it on one line. Each line of a cell is a record of its own."))
    return text.strip()


def _says_something(text: str) -> str:
    if not is_stated(text):
        raise ValueError(_("Say what the effect is."))
    return text


OneLine = Annotated[Text, AfterValidator(_one_line)]
EffectText = Annotated[Statement, AfterValidator(_one_line), AfterValidator(_says_something)]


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


class ChainCells(ChainText):
    custom: dict[Key, Text] = Field({}, description="By the keys of the study's custom columns")


class ProcessFacts(Shape):
    level: Level = Field("", description="In a design: the system, the focus element, or a part")
    category: Category = Field("", description="A work element's 4M type")


class FailureModeLinks(Shape):
    function: Id | None = Field(None, description="The one of its process's that it fails")


class ChainLinks(Shape):
    effects: list[Code] = Field([], max_length=1000, description="In place of `effect`: codes")
    work_element: Id | None = Field(None, description="A process right inside its mode's")
    element_function: Id | None = Field(None, description="The work element's, which fails")
    caused_by: Id | None = Field(None, description="The lower failure mode that its cause is")
    characteristic: Id | None = Field(None, description="One of its step's, whose class it takes")


class NewProcess(ProcessText, ProcessFacts):
    parent: Id | None = None
    after: After = None


class NewFailureMode(FailureModeText, FailureModeLinks):
    process: Id
    code: OptionalCode = None
    after: After = None


class NewChain(ChainCells, ChainLinks):
    failure_mode: Id
    code: OptionalCode = None
    after: After = None


BASE = "The texts that you last saw. If one has changed since, the edit is refused with 409."


class ProcessEdit(ProcessText, ProcessFacts):
    base: ProcessText = Field(default_factory=ProcessText, description=BASE)


class FailureModeEdit(FailureModeText, FailureModeLinks):
    base: FailureModeText = Field(default_factory=FailureModeText, description=BASE)


class ChainEdit(ChainCells, ChainLinks):
    base: ChainCells = Field(default_factory=ChainCells, description=BASE)


class FunctionText(Shape):
    text: OneLine = ""
    requirement: Text = ""


class NewFunction(FunctionText):
    process: Id


class FunctionEdit(FunctionText):
    """Only the fields that are sent change."""

    base: FunctionText = Field(default_factory=FunctionText, description=BASE)


class EffectFacts(Shape):
    level: EffectLevel = Field("", description="In a design: next higher level, vehicle, end user")
    failure_mode: Id | None = Field(None, description="The higher failure mode that it is")


class NewEffect(EffectFacts):
    text: EffectText | None = Field(None, description="Its failure mode's name if left out")
    code: OptionalCode = None


class SeenEffect(Shape):
    text: Text = ""


class EffectEdit(EffectFacts):
    """Only the fields that are sent change."""

    text: EffectText = ""
    base: SeenEffect = Field(default_factory=SeenEffect, description=BASE)


class EffectMerge(Shape):
    into: Id = Field(description="The effect that stays")


class Move(Shape):
    """Give a new parent, a place among the siblings, or both."""

    parent: Id | None = Field(None, description="Null moves a process to the top level")
    position: Count | None = Field(None, description="From 0")
    offset: Annotated[int, Field(ge=-limits.CHAINS, le=limits.CHAINS)] = Field(
        0, description="In place of `position`: -1 is one up, 1 is one down"
    )


class PastedRow(ChainCells):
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
