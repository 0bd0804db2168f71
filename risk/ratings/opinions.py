"""Which priorities, orderings and interactions stand, by the same rule as ratings.

Nothing here reads the database, so the `rank` command and the server share it.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple, TypeVar

from methods.core.inputs import OpinionsInput, OrderingInput
from methods.core.types import PRIORITIES
from risk.judging.models import Round
from risk.ratings.evidence import Evidence


class Prioritised(NamedTuple):
    round: int
    ballot: int
    expert: str
    chain: str
    value: str


class Ordered(NamedTuple):
    round: int
    expert: str
    # None orders the criteria.
    criterion: str | None
    # Each item's code or key, and the fuzzy number of its term.
    terms: dict[str, list[float]]


class Influence(NamedTuple):
    round: int
    expert: str
    source: str
    target: str
    # None for no influence.
    fuzzy: list[float] | None


@dataclass(frozen=True)
class Opinions:
    """Revealed ones only."""

    priorities: list[Prioritised]
    orderings: list[Ordered]
    interactions: list[Influence]


Opinion = TypeVar("Opinion", Prioritised, Ordered, Influence)


def frozen_opinions(evidence: Evidence, opinions: Opinions) -> OpinionsInput:
    item_of = {item["code"]: position for position, item in enumerate(evidence.items)}
    column_of = {criterion.key: position for position, criterion in enumerate(evidence.criteria)}
    expert_of = {expert["key"]: position for position, expert in enumerate(evidence.experts)}
    kinds = evidence.round_kinds

    by_ballot = sorted(opinions.priorities, key=attrgetter("ballot"))
    orderings: list[OrderingInput] = []
    for each in _comparable(_standing(opinions.orderings, attrgetter("criterion"), kinds), item_of):
        positions = item_of if each.criterion else column_of
        kept = {positions[item]: term for item, term in each.terms.items() if item in positions}
        orderings.append(
            {
                "expert": expert_of[each.expert],
                "criterion": column_of.get(each.criterion or ""),
                "round": each.round,
                "items": list(kept),
                "terms": list(kept.values()),
            }
        )
    last_rated = max((answer.round for answer in evidence.answers if answer.low), default=-1)
    last_ordered = max((each.round for each in opinions.orderings if each.criterion), default=-1)
    return {
        "priorities": [
            (item_of[each.chain], expert_of[each.expert], PRIORITIES.index(each.value))
            for each in _standing(by_ballot, attrgetter("chain"), kinds)
            if each.chain in item_of
        ],
        "orderings": orderings,
        "interactions": [
            (expert_of[each.expert], column_of[each.source], column_of[each.target], low, mid, high)
            for each in _standing(opinions.interactions, attrgetter("source", "target"), kinds)
            for low, mid, high in filter(None, [each.fuzzy])
        ],
        "source": "orderings" if last_ordered > last_rated else "ratings",
        "lapsed": _lapsed_chains(evidence, opinions, orderings),
    }


def _lapsed_chains(
    evidence: Evidence, opinions: Opinions, orderings: list[OrderingInput]
) -> list[str]:
    """Those that an earlier round ordered, and that a later shortlist left out."""
    ordered = {item for each in opinions.orderings if each.criterion for item in each.terms}
    standing = [set(x["items"]) for x in orderings if x["criterion"] is not None]
    return [
        item["code"]
        for position, item in enumerate(evidence.items)
        if item["code"] in ordered and any(position not in each for each in standing)
    ]


def _standing(
    given: Iterable[Opinion], subject_of: Callable[[Opinion], Hashable], kinds: dict[int, str]
) -> list[Opinion]:
    standing: dict[Hashable, dict[str, Opinion]] = {}
    for number, answers in groupby(sorted(given, key=attrgetter("round")), attrgetter("round")):
        new: dict[Hashable, dict[str, Opinion]] = {}
        for answer in answers:
            new.setdefault(subject_of(answer), {})[answer.expert] = answer
        for subject, by_expert in new.items():
            kept = standing.get(subject, {}) if kinds[number] == Round.Kind.FOLLOW_UP else {}
            standing[subject] = kept | by_expert
    return [answer for by_expert in standing.values() for answer in by_expert.values()]


def _comparable(orderings: list[Ordered], chains: dict[str, int]) -> list[Ordered]:
    """A silent expert's earlier ordering stands only if it holds all of the new shortlist."""
    latest = {each.criterion: each for each in sorted(orderings, key=attrgetter("round"))}

    def holds_all(each: Ordered) -> bool:
        wanted = latest[each.criterion].terms
        return all(item in each.terms for item in wanted if item in chains or not each.criterion)

    return [
        each for each in orderings if each.round == latest[each.criterion].round or holds_all(each)
    ]
