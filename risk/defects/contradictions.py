"""Where the measured defect rate and the team's occurrence rating cannot both be right."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from methods.core.inputs import RatingsInput
from methods.core.ranks import natural_order
from methods.explaining import in_words
from risk.ratings.method_input import pooled
from risk.ratings.values import or_none
from risk.scales.criteria import CriterionFacts
from risk.scales.definitions import Term


@dataclass(frozen=True)
class Contradiction:
    chain: str
    name: str
    # In percent.
    rate: float
    rating: float
    # The level whose failure rate is nearest to the measured one.
    suggested: float


def contradictions(criteria: Sequence[CriterionFacts], frozen: RatingsInput) -> list[Contradiction]:
    def chains() -> Iterator[tuple[str, str, Mapping[str, float | None]]]:
        keys = [criterion.key for criterion in criteria]
        for item, values in zip(frozen["items"], pooled(frozen).values.tolist(), strict=True):
            yield item["code"], item["name"], dict(zip(keys, map(or_none, values), strict=True))

    return contradictions_among(criteria, chains())


def contradictions_among(
    criteria: Sequence[CriterionFacts],
    chains: Iterable[tuple[str, str, Mapping[str, float | None]]],
) -> list[Contradiction]:
    """A rate contradicts a rating when it lies beyond the rate of a neighbouring level.

    `chains` gives each one's code, name and values.
    """
    column_of = {criterion.key: column for column, criterion in enumerate(criteria)}
    if not {"O", "rate"} <= set(column_of) or criteria[column_of["rate"]].unit != "%":
        return []
    scale = criteria[column_of["O"]].scale
    if scale is None or not any(term.one_in for term in scale.current.terms):
        return []
    terms, found = scale.current.terms, []
    for code, name, values in chains:
        rating, rate = values["O"], values["rate"]
        if rating is None or rate is None or rate <= 0:
            continue
        below = [term for term in terms if term.value < rating][-1:]
        above = [term for term in terms if term.value > rating][:1]
        if _lies_beyond(100 / rate, terms, below, above):
            suggested = _nearest(terms, 100 / rate).value
            found.append(Contradiction(code, name, rate, rating, suggested))
    return sorted(found, key=lambda each: natural_order(each.chain))


def _lies_beyond(one_in: float, terms: list[Term], below: list[Term], above: list[Term]) -> bool:
    rates = [term.one_in for term in terms if term.one_in]
    rarer, commoner = (below, above) if rates[0] >= rates[-1] else (above, below)
    return any(t.one_in and one_in > t.one_in for t in rarer) or any(
        t.one_in and one_in < t.one_in for t in commoner
    )


def _nearest(terms: list[Term], one_in: float) -> Term:
    return min(terms, key=lambda t: abs(math.log(t.one_in / one_in)) if t.one_in else math.inf)


def contradiction_warnings(criteria: Sequence[CriterionFacts], frozen: RatingsInput) -> list[str]:
    listed = [
        f"chain {each.chain} (rated {each.rating:g}, measured like {each.suggested:g})"
        for each in contradictions(criteria, frozen)
    ]
    said = "The measured defect rate contradicts the occurrence rating of"
    return [f"{said} {in_words(listed, 5)}."] if listed else []
