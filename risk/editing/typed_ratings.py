"""Ratings typed straight into the worksheet.

One is stored as an agreed rating of the round whose value stands for its cell, or of the
worksheet's own round where there is none. So it stands until a later round says otherwise.
"""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import ConflictError, InvalidError, Path, Problems
from risk.common.queries import at_least
from risk.common.written_values import measured_number
from risk.defects.models import require_not_summed
from risk.editing.shapes import TypedRating
from risk.judging.models import WORKSHEET_ROUND, Ask, Ballot
from risk.judging.rounds import blind_chains
from risk.ratings.writing import Writer, writing
from risk.scales.definitions import CANNOT_JUDGE
from risk.scales.models import Criterion
from risk.studies.access import Right, require
from risk.studies.changes import Change
from risk.studies.models import Member, Study
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN, Outline, unknown_chain


def being_rated(study: Study) -> set[int]:
    """Chains that the team is rating now. Its answers would replace whatever was typed."""
    open_round = study.rounds.filter(is_open=True).first()
    if open_round is None or Ask.RATINGS not in open_round.asks:
        return set()
    return set(blind_chains(open_round).values_list("pk", flat=True))


def type_ratings(
    change: Change, member: Member, entries: Sequence[tuple[Path, TypedRating]], problems: Problems
) -> list[Chain]:
    """Returns the chains that were named. What is wrong with an entry goes to `problems`."""
    if not entries:
        return []
    require(member, Right.LEAD)
    study, codes = change.study, {entry.chain for _path, entry in entries}
    listed = Outline(study).in_order(at_least(CHAIN.live(study), "code", codes))
    chains = {chain.code: chain for chain in listed if chain.code in codes}
    with writing(change, list(chains.values())) as writer:
        typist = _Typist(writer, chains)
        for path, entry in entries:
            with problems.at(*path):
                typist.type(entry)
    return list(chains.values())


def type_measured(writer: Writer, chain: Chain, criterion: Criterion, entry: TypedRating) -> None:
    value = None if entry.clear else measured_number(entry.value, "value")
    if "base" in entry.model_fields_set:
        base = None if entry.base is None else measured_number(entry.base, "base")
        if writer.state(chain, criterion).value not in (base, value):
            message = _("Someone else changed this value while you were typing.")
            raise ConflictError.of("value", "stale_edit", message)
    writer.measure(chain, criterion, value)


class _Typist:
    def __init__(self, writer: Writer, chains: dict[str, Chain]) -> None:
        self.writer, self.chains, self.being_rated = writer, chains, being_rated(writer.study)
        ballots = Ballot.objects.filter(round__study=writer.study)
        self.ballots = {
            (number, chain): ballot
            for number, chain, ballot in ballots.values_list("round__number", "chain", "number")
        }
        self.seen: set[tuple[str, str]] = set()

    def type(self, entry: TypedRating) -> None:
        chain, criterion = self._chain_for(entry), self.writer.criteria.named(entry.criterion)
        if not criterion.scale_key:
            require_not_summed(self.writer.study, criterion, "value")
            type_measured(self.writer, chain, criterion, entry)
        elif chain.pk in self.being_rated:
            message = _("The team is rating chain %(code)s in an open round. Rate it there.")
            raise ConflictError.of("value", "round_open", message % {"code": chain.code})
        else:
            self._rate(chain, criterion, entry)

    def _rate(self, chain: Chain, criterion: Criterion, entry: TypedRating) -> None:
        writer = self.writer
        scale, state = (
            writer.criteria.histories[criterion.scale_key].current,
            writer.state(chain, criterion),
        )
        span = None if entry.clear else scale.span_of(entry.value)
        if span == CANNOT_JUDGE:
            message = _("A typed rating needs a value. Clear the cell to leave it unrated.")
            raise InvalidError.of("value", "required", message)
        current, number = scale.span_of(state.typed), state.round or WORKSHEET_ROUND
        if "base" in entry.model_fields_set and current not in (
            scale.span_of(entry.base, "base"),
            span or CANNOT_JUDGE,
        ):
            message = _("Someone else changed this rating while you were typing. It is now: %s")
            now = _("empty") if state.typed is None else state.typed
            raise ConflictError.of("value", "stale_edit", message % str(now))
        if span is None:
            writer.withdraw(number, chain, criterion, "rating.cleared")
            return
        if span != current and state.answers > 1 and not entry.reason.strip():
            message = _("This overrides what %(count)d experts answered. Say why.")
            raise InvalidError.of("reason", "reason_required", message % {"count": state.answers})
        given: dict[str, Any] = {"reason": entry.reason}
        old = writer.agreed(number, chain, criterion)
        if old and span == current and "reason" not in entry.model_fields_set:
            given = {"reason": old.reason, "accepted": old.accepted}
        given["ballot"] = self.ballots.get((number, chain.pk), 1)
        writer.agree(writer.rounds[number], chain, criterion, span, "rating.typed", **given)

    def _chain_for(self, entry: TypedRating) -> Chain:
        if entry.chain not in self.chains:
            raise unknown_chain(entry.chain, "chain")
        if (entry.chain, entry.criterion) in self.seen:
            raise InvalidError.of("chain", "duplicate", _("This cell is in the list twice."))
        self.seen.add((entry.chain, entry.criterion))
        return self.chains[entry.chain]
