"""Which value stands for each cell, worked out from revealed answers alone.

Nothing here reads the database, so the `rank` command and the server share it.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple

from methods.explaining import in_words
from risk.judging.models import WORKSHEET_ROUND, Round
from risk.scales.criteria import CriterionFacts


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


class Measured(NamedTuple):
    item: int
    criterion: int
    round: int
    value: float


@dataclass(frozen=True)
class Evidence:
    criteria: list[CriterionFacts]
    experts: list[dict[str, Any]]
    items: list[dict[str, str]]
    round_kinds: dict[int, str]
    open_round: int | None
    answers: list[Answer]
    measurements: list[Measured]


@dataclass
class Standing:
    round: int = WORKSHEET_ROUND
    agreed: Answer | None = None
    answers: dict[int, Answer] = field(default_factory=dict)
    # The agreed rating wins, though an expert has changed their mind in a later vote.
    contested: bool = False
    # An agreed rating that a follow-up's answers have replaced.
    lapsed: Answer | None = None

    @property
    def basis(self) -> str:
        if self.agreed is None:
            return "pooled"
        return "typed" if self.round == WORKSHEET_ROUND else "agreed"


def standing_ratings(evidence: Evidence) -> dict[tuple[int, int], Standing]:
    cells: dict[tuple[int, int], Standing] = {}
    by_place, ballot_of = defaultdict(list), attrgetter("ballot")
    for answer in evidence.answers:
        by_place[answer.round, answer.item, answer.criterion].append(answer)
    for (number, item, column), given in sorted(by_place.items()):
        given.sort(key=ballot_of)
        standing = cells.setdefault((item, column), Standing())
        # "Can't judge" offers no value, so it cannot undo what the team has decided.
        if standing.agreed and not any(answer.low for answer in given):
            continue
        is_follow_up = evidence.round_kinds[number] == Round.Kind.FOLLOW_UP
        agreed = next((answer for answer in given if answer.expert is None), None)
        standing.lapsed = standing.agreed if is_follow_up and agreed is None else None
        standing.round, standing.agreed, standing.contested = number, agreed, False
        if not is_follow_up:
            standing.answers = {}
        for answer in given:
            if answer.expert is not None:
                if agreed:
                    standing.contested |= _contests(answer, standing)
                standing.answers[answer.expert] = answer
    return cells


def _contests(answer: Answer, standing: Standing) -> bool:
    agreed, before = standing.agreed, standing.answers.get(answer.expert or 0)
    if agreed is None or answer.ballot <= agreed.ballot or not answer.low:
        return False
    return (answer.low, answer.high) not in [(x.low, x.high) for x in (agreed, before) if x]


def freeze(evidence: Evidence, cells: dict[tuple[int, int], Standing]) -> dict[str, Any]:
    """The input of a run, as methods/core/cells.py describes it."""
    positions = [c.scale.current.positions if c.scale else {} for c in evidence.criteria]
    answers, agreed, origins = [], [], []
    for (item, column), standing in cells.items():
        position = positions[column]
        origins.append([item, column, standing.round, standing.basis])
        if standing.agreed:
            agreed.append(
                [item, column, position[standing.agreed.low], position[standing.agreed.high]]
            )
        answers += [
            [item, column, expert, position[answer.low], position[answer.high]]
            for expert, answer in standing.answers.items()
            if answer.low
        ]
    by_round = sorted(evidence.measurements, key=attrgetter("round"))
    latest = {(each.item, each.criterion): each for each in by_round}.values()
    return {
        "criteria": [criterion.frozen() for criterion in evidence.criteria],
        "experts": evidence.experts,
        "items": evidence.items,
        "answers": answers,
        "agreed": agreed,
        "measurements": [[each.item, each.criterion, each.value] for each in latest],
        "origins": origins
        + [[each.item, each.criterion, each.round, "measured"] for each in latest],
        "warnings": _warnings(evidence, cells),
    }


def _warnings(evidence: Evidence, cells: dict[tuple[int, int], Standing]) -> list[str]:
    warnings = []
    if evidence.open_round is not None:
        warnings.append(
            f"Round {evidence.open_round} was still open. "
            "Its answers count only for chains that had been revealed."
        )
    for state, text in (
        ("contested", "An agreed rating still counts, though a later vote differs from it"),
        ("lapsed", "An agreed rating no longer counts, because a follow-up round rated it again"),
    ):
        named = sorted(
            f"chain {evidence.items[item]['code']} ({evidence.criteria[column].key})"
            for (item, column), standing in cells.items()
            if getattr(standing, state)
        )
        warnings += [f"{text}: {in_words(named, 10)}."] if named else []
    for column, criterion in enumerate(evidence.criteria):
        if criterion.scale is None or len(criterion.scale.versions) == 1:
            continue
        reworded = sum(
            criterion.scale.reworded_since(answer.scale_version, answer.low, answer.high)
            for (_item, position), standing in cells.items()
            if position == column
            for answer in ([standing.agreed] if standing.agreed else standing.answers.values())
        )
        if reworded:
            warnings.append(
                f"{criterion.name}: the level's wording has changed since {reworded} of the "
                "ratings used here were given. They count at their number; rate them again "
                "if the meaning has moved."
            )
    return warnings
