"""All that the whole team may know about some chains, from the database or from a document."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from methods.core.inputs import ExpertInput, ItemInput
from risk.ratings.rewording import Wording
from risk.scales.criteria import CriterionFacts
from risk.worksheet.structure import SEVERITY


class Answer(NamedTuple):
    """`item`, `criterion` and `expert` are positions in the evidence's lists."""

    item: int
    criterion: int
    round: int
    ballot: int
    # None for an agreed rating.
    expert: int | None
    low: str
    high: str
    scale_version: int
    text_version: int = 0
    turn: int = 0


class Measured(NamedTuple):
    item: int
    criterion: int
    round: int
    value: float


class Link(NamedTuple):
    item: int
    turn: int


@dataclass(frozen=True)
class Evidence:
    criteria: list[CriterionFacts]
    experts: list[ExpertInput]
    items: list[ItemInput]
    round_kinds: dict[int, str]
    open_round: int | None
    answers: list[Answer]
    measurements: list[Measured]
    # By item, for the chains whose texts have been edited.
    wordings: dict[int, Wording] = field(default_factory=dict)
    # They carry on the positions of `items`: effects, and the chains of higher modes.
    others: list[ItemInput] = field(default_factory=list)
    effects: frozenset[int] = frozenset()
    # A chain's effects; and for an effect that is a higher mode, that mode's chains.
    above: dict[int, list[Link]] = field(default_factory=dict)

    def flat(self) -> "Evidence":
        """With the others among its items, and each on its own."""
        return replace(self, items=[*self.items, *self.others], others=[], above={})

    def item(self, position: int) -> ItemInput:
        count = len(self.items)
        return self.items[position] if position < count else self.others[position - count]

    def codes(self, position: int) -> tuple[str | None, str | None]:
        """A chain's code and None, or None and an effect's."""
        code = self.item(position)["code"]
        return (None, code) if position in self.effects else (code, None)

    @property
    def severity_column(self) -> int | None:
        return next((i for i, x in enumerate(self.criteria) if x.key == SEVERITY and x.scale), None)


def effect_item(code: str, text: str) -> ItemInput:
    return ItemInput(code=code, name=text, group="", process="", effect=text, cause="")
