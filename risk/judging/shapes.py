from typing import Literal, Self

from django.utils.translation import gettext as _
from pydantic import Field, RootModel, model_validator

from risk.common import limits
from risk.common.shapes import Code, Ordinal, Shape, Text
from risk.scales.definitions import RatingValue

RoundKind = Literal["initial", "follow-up", "after-action"]


class NewRound(Shape):
    kind: RoundKind | None = Field(None, description="`initial` at first, then `follow-up`")
    chains: list[Code] | None = Field(
        None, min_length=1, max_length=limits.CHAINS, description="All chains if left out"
    )


class ChainCodes(Shape):
    chains: list[Code] = Field(min_length=1, max_length=limits.CHAINS)


class CellValue(Shape):
    chain: Code
    criterion: Code
    value: RatingValue = None
    clear: bool = Field(False, description="In place of `value`: withdraws the rating")
    reason: Text = Field("", description="Stays as it was if left out")

    @model_validator(mode="after")
    def _value_or_clear(self) -> Self:
        if self.clear == ("value" in self.model_fields_set):
            raise ValueError(_('Give either a "value" or "clear": true.'))
        return self


class OwnJudgement(CellValue):
    ballot: Ordinal | None = Field(None, description="The vote that you mean. If it is over: 409")
    base: RatingValue = Field(None, description="Your answer as you last saw it. If not: 409")
    scale_version: Ordinal | None = Field(
        None, description="The version that you saw. If its meaning has changed since: 409"
    )
    same_effect: bool = Field(
        False, description="For severity: also the failure mode's other chains with this effect"
    )


class OwnJudgements(RootModel[list[OwnJudgement]]):
    pass
