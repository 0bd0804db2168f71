from collections.abc import Collection
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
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
from risk.worksheet.effects import effects_by_chain, live_effects
from risk.worksheet.models import Chain, Effect, EffectLink, Subject
from risk.worksheet.structure import SEVERITY, ChainFinder, named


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
    later = Ballot.objects.filter(round=OuterRef("round"), number__gt=OuterRef("ballot"))
    subjects = [name for name in ("chain", "effect") if hasattr(answers.model, name)]
    return answers.filter(*(~Exists(later.filter(**{x: OuterRef(x)})) for x in subjects))


def chains_in(judged: Round) -> QuerySet[Chain]:
    chains = judged.study.chains if judged.all_chains else judged.selection
    return chains.filter(deletion=None)


def selection_in_order(judged: Round) -> list[int]:
    """The ids of the chains, in the order in which they were selected."""
    links = Round.selection.through.objects.filter(round=judged).order_by("pk")
    return list(links.values_list("chain", flat=True))


def blind_chains(judged: Round) -> QuerySet[Chain]:
    """The chains of a round that the lead has not revealed."""
    return chains_in(judged).exclude(pk__in=_revealed(judged, "chain"))


def effects_in(judged: Round) -> QuerySet[Effect]:
    """Those that a round by effect asks for: its chains', but for the ones that are modes."""
    links = EffectLink.objects.filter(effect=OuterRef("pk"), chain__in=chains_in(judged))
    asked = live_effects(judged.study).filter(
        Exists(links), Q(failure_mode=None) | Q(failure_mode__deletion__isnull=False)
    )
    return asked if judged.by_effect else asked.none()


def blind_effects(judged: Round) -> QuerySet[Effect]:
    return effects_in(judged).exclude(pk__in=_revealed(judged, "effect"))


def _revealed(judged: Round, subject: str) -> Any:
    return judged.ballots.filter(revealed=True).exclude(**{subject: None}).values(subject)


def not_in_round(code: str, field: str) -> InvalidError:
    message = _("Chain %(code)s is not part of this round.") % {"code": code}
    return InvalidError.of(field, "not_in_round", message)


class RoundChains(ChainFinder):
    """Finds chains and effects by code within a round, and knows where their ballots stand."""

    def __init__(self, judged: Round, codes: set[str], effect_codes: Collection[str] = ()) -> None:
        super().__init__(judged.study, codes, effect_codes)
        self.round = judged
        self._ballots = {ballot.ids: ballot for ballot in judged.ballots.all()}
        self._selected = (
            None if judged.all_chains else set(judged.selection.values_list("pk", flat=True))
        )

    def find(self, code: str, field: str = "chain") -> Chain:
        chain = super().find(code, field)
        if self._selected is not None and chain.pk not in self._selected:
            raise not_in_round(code, field)
        return chain

    def effect(self, code: str, field: str = "effect") -> Effect:
        effect = super().effect(code, field)
        if self._selected is not None and self._selected.isdisjoint(
            effect.links.values_list("chain", flat=True)
        ):
            message = _("No chain of this round has effect %(code)s.") % {"code": code}
            raise InvalidError.of(field, "not_in_round", message)
        return effect

    def ballot(self, chain: Subject) -> Ballot:
        ballot = self._ballots.get(chain.ids) or Ballot(round=self.round)
        ballot.subject = chain
        return ballot

    def require_blind(self, chain: Subject, ballot: int | None) -> None:
        """Refuses an answer that comes too late. `ballot` is the vote that it was meant for."""
        if self.ballot(chain).revealed:
            message = _("%s has been revealed. The lead can call a new vote on it.")
            field = "chain" if isinstance(chain, Chain) else "effect"
            raise ConflictError.of(field, "chain_revealed", message % named(chain))
        if ballot not in (None, self.ballot(chain).number):
            message = _("There is a new vote on %s. Reload, and answer again.")
            raise ConflictError.of("ballot", "new_ballot", message % _in_a_sentence(chain))


def _in_a_sentence(subject: Subject) -> str:
    return (_("chain %s") if isinstance(subject, Chain) else _("effect %s")) % subject.code


def ballots_named(judged: Round, data: Any) -> tuple[list[Ballot], list[Ballot]]:
    """Those that the lead names, and those of the effects that go with the named chains."""
    given, problems = parse(ChainCodes, data), Problems()
    finder = RoundChains(judged, set(given.chains), given.effects)
    chains, effects = finder.find_each(given.chains, "chains"), {}
    for position, code in enumerate(given.effects):
        with problems.at("effects", position):
            effects[code] = finder.effect(code, "")
    problems.raise_any()
    theirs = effects_by_chain(judged.study, [x.pk for x in chains]) if judged.by_effect else {}
    along = {y.code: y for x in chains for y in theirs.get(x.pk, ()) if not y.higher_mode}
    subjects: list[Subject] = [*chains, *effects.values()]
    others = [effect for code, effect in along.items() if code not in effects]
    return list(map(finder.ballot, subjects)), list(map(finder.ballot, others))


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
        asks_severity = (
            Ask.RATINGS in asks
            and study.criteria.filter(key=SEVERITY).exclude(scale_key="").exists()
        )
        last = team_rounds(study).last()
        opened = study.rounds.create(
            number=last.number + 1 if last else 1,
            kind=given.kind or (Round.Kind.FOLLOW_UP if last else Round.Kind.INITIAL),
            is_open=True,
            asks=asks,
            severity=given.severity if asks_severity else Round.Severity.BY_CHAIN,
            all_chains=not selection,
            opened_at=timezone.now(),
        )
        select_chains(opened, selection)
        change.record(
            "round.opened",
            str(opened.number),
            after={"kind": opened.kind, "asks": asks, "chains": given.chains}
            | ({"severity": opened.severity} if opened.by_effect else {}),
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
        (named_ones, along), problems = ballots_named(judged, data), Problems()
        for ballot in [*named_ones, *(each for each in along if each.revealed)]:
            if not ballot.revealed:
                message = _("%s is still blind, so its answers can simply be changed.")
                where = ("chains" if ballot.chain_id else "effects",)
                problems.add(where, "not_revealed", message % named(ballot.subject), conflict=True)
            ballot.number, ballot.revealed = ballot.number + 1, False
            ballot.save()
            after = {"round": number, "ballot": ballot.number}
            change.record("ballot.opened", ballot.subject.code, after=after, chain=ballot.subject)
        problems.raise_any()
        return judged


def reveal_ballot(change: Change, ballot: Ballot, turn: int = 0) -> None:
    """Only for ratings/revealing.py, which makes the answers count."""
    judged, subject = ballot.round, ballot.subject
    kind = "chain" if ballot.chain_id else "effect"
    ballot.revealed = True
    ballot.save()
    answers = judged.judgements.filter(**{kind: subject})
    give_turn(answers, turn)
    answers.update(revealed=True)
    if ballot.chain_id:
        judged.priorities.filter(chain=ballot.chain_id).update(revealed=True)
    entries = change.study.history.filter(blind_in=judged)
    entries.filter(**{kind: ballot.chain_id or subject.code}).update(blind_in=None)
    after = {"round": judged.number, "ballot": ballot.number}
    change.record(f"{kind}.revealed", subject.code, after=after, chain=subject)


def give_turn(answers: QuerySet, turn: int) -> None:
    """Blind severities come to count together, so their turn tells nothing of who gave them."""
    if turn:
        answers.filter(revealed=False, criterion__key=SEVERITY).update(turn=turn)
