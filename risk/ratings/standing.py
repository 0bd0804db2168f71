"""What the rule gives for one cell."""

from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple

from risk.judging.models import WORKSHEET_ROUND
from risk.ratings.evidence import Answer, Evidence, Measured


class Source(NamedTuple):
    """A rating that bears on a severity which is passed down."""

    # The effect or chain that it was given to, and the one next above through which it comes.
    item: int
    via: int | None
    rated: "Standing"
    value: float
    # If its experts' answers lead to different severities here: those, as low and high levels.
    leads_to: frozenset[tuple[int, int]] = frozenset()


@dataclass
class Standing:
    round: int = WORKSHEET_ROUND
    agreed: Answer | None = None
    answers: dict[int, Answer] = field(default_factory=dict)
    # The agreed rating wins, though an expert has changed their mind in a later vote.
    contested: bool = False
    # An agreed rating that a follow-up's answers have replaced.
    lapsed: Answer | None = None
    # If its round voted more than once: the answers after the first vote.
    first_vote: dict[int, Answer] | None = None
    # If it is to review: the texts that have changed, as they were rated.
    rated_texts: dict[str, str] | None = None
    # If it is passed down: all that bears on it. The first is the one that stands.
    sources: tuple[Source, ...] = ()
    # It comes from its effects alone, though one of them has no severity.
    has_gap: bool = False

    @property
    def basis(self) -> str:
        if self.agreed is None:
            return "pooled"
        return "typed" if self.round == WORKSHEET_ROUND else "agreed"

    @property
    def via(self) -> int | None:
        return self.sources[0].via if self.sources else None

    @property
    def turn(self) -> int:
        return max((answer.turn for answer in self.last_rated), default=0)

    @property
    def last_rated(self) -> list[Answer]:
        """The agreed rating, or else the answers of the latest vote."""
        if self.agreed:
            return [self.agreed]
        rated = [answer for answer in self.answers.values() if answer.low]
        latest = max(((answer.round, answer.ballot) for answer in rated), default=None)
        return [answer for answer in rated if (answer.round, answer.ballot) == latest]


Standings = dict[tuple[int, int], Standing]


def standing_measurements(evidence: Evidence) -> list[Measured]:
    by_round = sorted(evidence.measurements, key=attrgetter("round"))
    return list({(each.item, each.criterion): each for each in by_round}.values())
