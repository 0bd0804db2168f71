from typing import ClassVar, Literal, Self

from django.utils.translation import gettext as _
from pydantic import Field, RootModel, ValidationInfo, field_validator, model_validator
from pydantic_core import PydanticKnownError

from risk.common import limits
from risk.common.shapes import Code, Count, Ordinal, Shape, Text
from risk.scales.definitions import RatingValue

RoundKind = Literal["initial", "follow-up", "after-action"]

AskName = Literal["ratings", "priorities", "orderings", "weights", "interactions"]
PriorityName = Literal["high", "medium", "low"]
SeverityAsk = Literal["by-chain", "by-effect"]


class NewRound(Shape):
    asks: list[AskName] = Field(
        ["ratings"],
        min_length=1,
        description="`orderings` are of the round's chains, and `weights` is one of the criteria",
    )
    severity: SeverityAsk = Field("by-chain", description="`by-effect` asks for each effect once")
    kind: RoundKind | None = Field(None, description="`initial` at first, then `follow-up`")
    chains: list[Code] | None = Field(
        None, min_length=1, max_length=limits.CHAINS, description="All chains if left out"
    )


class ChainCodes(Shape):
    effects: list[Code] = Field([], max_length=limits.CHAINS)
    chains: list[Code] = Field(
        [],
        max_length=limits.CHAINS,
        validate_default=True,
        description="In a round by effect, each with its effects",
    )

    @field_validator("chains")
    @classmethod
    def _some(cls, chains: list[str], info: ValidationInfo) -> list[str]:
        if not chains and info.data.get("effects") == []:
            raise PydanticKnownError("missing")
        return chains


class SubjectCode(Shape):
    effect: Code | None = Field(None, description="For a severity, in place of `chain`")
    chain: Code | None = Field(None, validate_default=True)

    @field_validator("chain")
    @classmethod
    def _chain_or_effect(cls, chain: str | None, info: ValidationInfo) -> str | None:
        if chain is None and info.data.get("effect", "") is None:
            raise PydanticKnownError("missing")
        if chain and info.data.get("effect"):
            raise ValueError(_("Name a chain or an effect, not both."))
        return chain

    @property
    def codes(self) -> tuple[str | None, str | None]:
        return self.chain, self.effect


class Withdrawable(Shape):
    answer_field: ClassVar[str] = "value"
    clear: bool = Field(False, description="In place of the answer: withdraws it")

    @model_validator(mode="after")
    def _answer_or_clear(self) -> Self:
        if self.clear == (self.answer_field in self.model_fields_set):
            raise ValueError(_('Give either "%s" or "clear": true.') % self.answer_field)
        return self


class CellValue(SubjectCode, Withdrawable):
    criterion: Code
    value: RatingValue = None
    reason: Text = Field("", description="Stays as it was if left out")


class OwnJudgement(CellValue):
    ballot: Ordinal | None = Field(None, description="The vote that you mean. If it is over: 409")
    base: RatingValue = Field(None, description="Your answer as you last saw it. If not: 409")
    scale_version: Ordinal | None = Field(
        None, description="The version that you saw. If its meaning has changed since: 409"
    )
    text_version: Count | None = Field(
        None, description="The chain's, as you saw it. An answer to older texts is to review"
    )
    same_effect: bool = Field(
        False, description="For severity: also the failure mode's other chains with this effect"
    )


class OwnJudgements(RootModel[list[OwnJudgement]]):
    pass


class OwnPriority(Withdrawable):
    chain: Code
    value: PriorityName | None = None
    ballot: Ordinal | None = Field(None, description="The vote that you mean. If it is over: 409")


class OwnPriorities(RootModel[list[OwnPriority]]):
    pass


class OrderedItem(Shape):
    item: Code
    term: Code = Field(description="How far the first item outweighs this one")


class OwnOrdering(Withdrawable):
    answer_field: ClassVar[str] = "items"
    criterion: Code | None = Field(description="Null orders the criteria")
    items: list[OrderedItem] | None = Field(
        None, min_length=1, max_length=limits.ORDERING_ITEMS, description="The riskiest first"
    )


class OwnOrderings(RootModel[list[OwnOrdering]]):
    pass


class OwnInteraction(Withdrawable):
    answer_field: ClassVar[str] = "term"
    source: Code = Field(alias="from")
    target: Code = Field(alias="to")
    term: Code | None = Field(None, description="Null for no influence")


class OwnInteractions(RootModel[list[OwnInteraction]]):
    pass
