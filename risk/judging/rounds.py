from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import ConflictError, InvalidError, Problems, found
from risk.common.shapes import parse
from risk.judging.models import WORKSHEET_ROUND, Ask, Ballot, Round
from risk.judging.shapes import ChainCodes, NewRound
from risk.scales.built_in import COMPARISON, built_in_scale
from risk.scales.services import ensure_scale
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member, Study
from risk.worksheet.models import Chain
from risk.worksheet.structure import ChainFinder


def team_rounds(study: Study) -> QuerySet[Round]:
    return study.rounds.exclude(number=WORKSHEET_ROUND)


def round_of(study: Study, number: int) -> Round:
    return found(team_rounds(study).filter(number=number).first(), _("There is no such round."))


def open_round_of(study: Study, number: int) -> Round:
    wanted = round_of(study, number)
    if not wanted.is_open:
        message = _("Round %(number)d is closed, so it takes no more changes.")
        raise ConflictError.of("round", "round_closed", message % {"number": number})
    return wanted


def worksheet_round(study: Study) -> Round:
    return study.rounds.get_or_create(number=WORKSHEET_ROUND, defaults={"is_open": False})[0]


def require_asked(judged: Round, ask: Ask) -> None:
    if ask not in judged.asks:
        message = _("Round %(number)d does not ask for this. It asks for: %(asks)s.")
        values = {"number": judged.number, "asks": ", ".join(judged.asks)}
        raise ConflictError.of("", "not_asked", message % values)


def of_latest_ballot(answers: QuerySet) -> QuerySet:
    """Of judgements or priorities, those that no new vote has superseded."""
    later = Ballot.objects.filter(
        round=OuterRef("round"), chain=OuterRef("chain"), number__gt=OuterRef("ballot")
    )
    return answers.filter(~Exists(later))


def chains_in(judged: Round) -> QuerySet[Chain]:
    chains = judged.study.chains if judged.all_chains else judged.selection
    return chains.filter(deletion=None)


def selection_in_order(judged: Round) -> list[int]:
    """The ids of the chains, in the order in which they were selected."""
    links = Round.selection.through.objects.filter(round=judged).order_by("pk")
    return list(links.values_list("chain", flat=True))


def blind_chains(judged: Round) -> QuerySet[Chain]:
    """The chains of a round that the lead has not revealed."""
    return chains_in(judged).exclude(pk__in=judged.ballots.filter(revealed=True).values("chain"))


def not_in_round(code: str, field: str) -> InvalidError:
    message = _("Chain %(code)s is not part of this round.") % {"code": code}
    return InvalidError.of(field, "not_in_round", message)


class RoundChains(ChainFinder):
    """Finds chains by code within a round, and knows where their ballots stand."""

    def __init__(self, judged: Round, codes: set[str]) -> None:
        super().__init__(judged.study, codes)
        self.round = judged
        self._ballots = {ballot.chain_id: ballot for ballot in judged.ballots.all()}
        self._selected = (
            None if judged.all_chains else set(judged.selection.values_list("pk", flat=True))
        )

    def find(self, code: str, field: str = "chain") -> Chain:
        chain = super().find(code, field)
        if self._selected is not None and chain.pk not in self._selected:
            raise not_in_round(code, field)
        return chain

    def ballot(self, chain: Chain) -> Ballot:
        return self._ballots.get(chain.pk) or Ballot(round=self.round, chain=chain)

    def require_blind(self, chain: Chain, ballot: int | None) -> None:
        """Refuses an answer that comes too late. `ballot` is the vote that it was meant for."""
        if self.ballot(chain).revealed:
            message = _("Chain %(code)s has been revealed. The lead can call a new vote on it.")
            raise ConflictError.of("chain", "chain_revealed", message % {"code": chain.code})
        if ballot not in (None, self.ballot(chain).number):
            message = _("There is a new vote on chain %(code)s. Reload, and answer again.")
            raise ConflictError.of("ballot", "new_ballot", message % {"code": chain.code})


def open_round(member: Member, data: Any) -> Round:
    with changing(member, Right.LEAD) as change:
        given = parse(NewRound, data)
        study = change.study
        if still_open := study.rounds.filter(is_open=True).first():
            message = _("Round %(number)d is still open. Close it first.")
            raise ConflictError.of("", "round_open", message % {"number": still_open.number})
        codes = given.chains or []
        selection = ChainFinder(study, set(codes)).find_each(codes, "chains")
        asks: list[str] = [ask for ask in Ask.values if ask in given.asks]
        if Ask.ORDERINGS in asks:
            # A fixed list: a chain added later would leave every ordering incomplete.
            everything = study.chains.filter(deletion=None)
            selection = selection or list(everything[: limits.ORDERING_ITEMS + 1])
        _prepare_comparisons(study, asks, selection)
        last = team_rounds(study).last()
        opened = study.rounds.create(
            number=last.number + 1 if last else 1,
            kind=given.kind or (Round.Kind.FOLLOW_UP if last else Round.Kind.INITIAL),
            is_open=True,
            asks=asks,
            all_chains=not selection,
            opened_at=timezone.now(),
        )
        select_chains(opened, selection)
        change.record(
            "round.opened",
            str(opened.number),
            after={"kind": opened.kind, "asks": asks, "chains": given.chains},
        )
        return opened


def _prepare_comparisons(study: Study, asks: list[str], shortlist: list[Chain]) -> None:
    if Ask.ORDERINGS in asks and not 2 <= len(shortlist) <= limits.ORDERING_ITEMS:
        message = _("To be put in order, a shortlist needs 2 to %d chains.") % limits.ORDERING_ITEMS
        raise InvalidError.of("chains", "limit", message)
    if Ask.ORDERINGS in asks and not study.criteria.exclude(scale_key="").exists():
        raise InvalidError.of("asks", "invalid", _("Chains are ordered on rated criteria only."))
    if {Ask.WEIGHTS, Ask.INTERACTIONS} & set(asks) and study.criteria.count() < 2:
        raise InvalidError.of("asks", "invalid", _("This needs at least two criteria."))
    if {Ask.ORDERINGS, Ask.WEIGHTS, Ask.INTERACTIONS} & set(asks):
        ensure_scale(study, built_in_scale(COMPARISON, study.kind))


def select_chains(judged: Round, chains: list[Chain]) -> None:
    link = Round.selection.through
    link.objects.bulk_create((link(round=judged, chain=chain) for chain in chains), batch_size=1000)


def vote_again(member: Member, number: int, data: Any) -> Round:
    with changing(member, Right.LEAD) as change:
        judged = open_round_of(change.study, number)
        codes = parse(ChainCodes, data).chains
        chains = RoundChains(judged, set(codes))
        problems = Problems()
        for chain in chains.find_each(codes, "chains"):
            ballot = chains.ballot(chain)
            if not ballot.revealed:
                message = _("Chain %(code)s is still blind, so its answers can simply be changed.")
                problems.add(
                    ("chains",), "not_revealed", message % {"code": chain.code}, conflict=True
                )
            ballot.number, ballot.revealed = ballot.number + 1, False
            ballot.save()
            after = {"round": number, "ballot": ballot.number}
            change.record("ballot.opened", chain.code, after=after, chain=chain)
        problems.raise_any()
        return judged


def reveal_ballot(change: Change, ballot: Ballot) -> None:
    """Only for ratings/revealing.py, which makes the answers count."""
    judged, chain = ballot.round, ballot.chain
    ballot.revealed = True
    ballot.save()
    judged.judgements.filter(chain=chain).update(revealed=True)
    judged.priorities.filter(chain=chain).update(revealed=True)
    change.study.history.filter(blind_in=judged, chain=chain).update(blind_in=None)
    after = {"round": judged.number, "ballot": ballot.number}
    change.record("chain.revealed", chain.code, after=after, chain=chain)
