"""A live workshop: an open round with one chain in focus, which everybody's screen follows."""

from dataclasses import dataclass, replace
from typing import Any

from pydantic import Field

from risk.common.remembering import remembered
from risk.common.shapes import Code, Shape, parse
from risk.consensus.agenda import agenda_of
from risk.consensus.review import Cell, Review
from risk.judging import rounds
from risk.judging.models import Ask, Ballot, Round
from risk.judging.progress import expected_experts, votes_cast
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member
from risk.worksheet.effects import effects_by_chain
from risk.worksheet.models import Chain
from risk.worksheet.structure import Outline


class Focus(Shape):
    chain: Code | None = Field(description="Null ends the workshop; the round stays open")


@dataclass(frozen=True)
class Stage:
    """What the whole room may see."""

    queue: list[Chain]
    chain: Chain | None
    ballot: Ballot | None
    # Each expert's name, and whether they have answered every criterion.
    voters: list[dict[str, Any]]
    # The revealed answers; while the vote is blind, those from before it.
    cells: list[Cell]
    # If the chain's severity is asked by effect: the ballots of those that are still blind.
    effects: list[Ballot] | None = None

    @property
    def effect_codes(self) -> list[str]:
        return [ballot.subject.code for ballot in self.effects or ()]

    @property
    def looks_back(self) -> bool:
        """Some of its cells are being voted on again."""
        asked = {ballot.ids for ballot in (self.ballot, *(self.effects or ())) if ballot}
        return any(cell.subject.ids in asked for cell in self.cells)

    @property
    def has_votes(self) -> bool:
        return any(voter["answered"] for voter in self.voters)


def set_focus(member: Member, number: int, data: Any) -> None:
    with changing(member, Right.LEAD) as change:
        judged = rounds.open_round_of(change.study, number)
        rounds.require_asked(judged, Ask.RATINGS)
        code = parse(Focus, data).chain
        chain = rounds.RoundChains(judged, {code}).find(code) if code else None
        if chain != judged.focus:
            judged.focus = chain
            judged.save(update_fields=["focus"])
            change.record("workshop.moved" if chain else "workshop.ended", code or "", chain=chain)


def stage_of(judged: Round) -> Stage:
    """Every blind answer brings the whole room here, and changes nothing but the voters."""
    stage, total, expected = _shared(judged)
    if stage.ballot is None:
        return stage
    counts = votes_cast(stage.ballot, stage.effects)
    names = expected if counts.keys() <= expected.keys() else _names(judged, set(counts))
    voters = [{"name": names[pk], "answered": counts.get(pk, 0), "total": total} for pk in names]
    return replace(stage, voters=voters)


def stage_without_voters(judged: Round) -> Stage:
    return _shared(judged)[0]


def _shared(judged: Round) -> tuple[Stage, int, dict[int, str]]:
    """And how many criteria a voter rates, and who is expected to."""
    return remembered(
        ("stage", judged.pk),
        (judged.study.edition, judged.focus_id, judged.is_open),
        lambda: (*_without_voters(judged), _names(judged, set())),
    )


def _names(judged: Round, answered: set[int]) -> dict[int, str]:
    return dict(expected_experts(judged, answered).values_list("pk", "name"))


def _without_voters(judged: Round) -> tuple[Stage, int]:
    queue = _queue(judged)
    chain = next((each for each in queue if each.pk == judged.focus_id and judged.is_open), None)
    if chain is None:
        return Stage(queue, None, None, [], []), 0
    finder, effects = rounds.RoundChains(judged, set()), None
    ballot = finder.ballot(chain)
    if judged.by_effect and (own := effects_by_chain(judged.study, [chain.pk])[chain.pk]):
        asked = [finder.ballot(x) for x in own if not x.higher_mode and not ballot.revealed]
        effects = [each for each in asked if not each.revealed]
    review = Review(judged, [chain])
    cells = review.cells_for_voters()
    # Of what is at stake, all but the top ten, which would take reading the whole study.
    agenda_of(cells, review.values)
    questions = len(review.criteria.rated) + (0 if effects is None else len(effects) - 1)
    return Stage(queue, chain, ballot, [], cells, effects), questions


def _queue(judged: Round) -> list[Chain]:
    """A selection keeps the order in which it was given."""
    chains = Outline(judged.study).in_order(rounds.chains_in(judged))
    position_of = {chain: i for i, chain in enumerate(rounds.selection_in_order(judged))}
    return sorted(chains, key=lambda chain: position_of.get(chain.pk, 0))
