"""Ratings typed straight into the worksheet.

One is stored as an agreed rating of the round whose value stands for its cell, or of the
worksheet's own round where there is none. So it stands until a later round says otherwise.
"""

from collections.abc import Sequence
from functools import cached_property

from django.utils import timezone
from django.utils.translation import gettext as _

from risk.common.errors import ConflictError, InvalidError, Path, Problems
from risk.common.queries import at_least
from risk.defects.models import require_not_summed
from risk.editing.measurements import type_measurement
from risk.editing.shapes import TypedRating
from risk.judging.judgements import rating_in_history
from risk.judging.models import WORKSHEET_ROUND, Ask, Ballot, Round
from risk.judging.rounds import blind_chains, worksheet_round
from risk.ratings.models import AgreedRating
from risk.ratings.rule import Standing, standing_ratings
from risk.ratings.stored_evidence import stored_evidence
from risk.scales.criteria import Criteria
from risk.scales.definitions import CANNOT_JUDGE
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
    codes = {entry.chain for _path, entry in entries}
    typist = _Typist(change, codes)
    for path, entry in entries:
        with problems.at(*path):
            typist.type(entry)
    AgreedRating.objects.bulk_create(typist.added, batch_size=1000)
    return [chain for _item, chain in typist.chains.values() if chain.code in codes]


class _Typist:
    def __init__(self, change: Change, codes: set[str]) -> None:
        study = change.study
        self.change = change
        self.criteria = Criteria(study)
        chains = Outline(study).in_order(at_least(CHAIN.live(study), "code", codes))
        self.chains = {chain.code: (item, chain) for item, chain in enumerate(chains)}
        self.standing = standing_ratings(stored_evidence(study, self.criteria, chains))
        self.being_rated = being_rated(study)
        ballots = Ballot.objects.filter(round__study=study)
        self.ballots = {
            (number, chain): ballot
            for number, chain, ballot in ballots.values_list("round__number", "chain", "number")
        }
        self.added: list[AgreedRating] = []
        self.seen: set[tuple[str, str]] = set()

    @cached_property
    def rounds(self) -> dict[int, Round]:
        worksheet_round(self.change.study)
        return {each.number: each for each in self.change.study.rounds.all()}

    def type(self, entry: TypedRating) -> None:
        chain, item = self._chain_for(entry)
        criterion = self.criteria.named(entry.criterion)
        if not criterion.scale_key:
            require_not_summed(self.change.study, criterion, "value")
            type_measurement(self.change, chain, criterion, entry, self.rounds[WORKSHEET_ROUND])
        elif chain.pk in self.being_rated:
            message = _("The team is rating chain %(code)s in an open round. Rate it there.")
            raise ConflictError.of("value", "round_open", message % {"code": chain.code})
        else:
            self._rate(chain, item, entry)

    def _rate(self, chain: Chain, item: int, entry: TypedRating) -> None:
        criterion, scale = self.criteria.rated_on_scale(entry.criterion)
        span = None if entry.clear else scale.definition.span_of(entry.value)
        if span == CANNOT_JUDGE:
            message = _("A typed rating needs a value. Clear the cell to leave it unrated.")
            raise InvalidError.of("value", "required", message)
        standing = self.standing.get((item, self.criteria.all.index(criterion)), Standing())
        current = (standing.agreed.low, standing.agreed.high) if standing.agreed else CANNOT_JUDGE
        if "base" in entry.model_fields_set and current not in (
            scale.definition.span_of(entry.base, "base"),
            span or CANNOT_JUDGE,
        ):
            now = scale.definition.value_of(*current)
            message = _("Someone else changed this rating while you were typing. It is now: %s")
            raise ConflictError.of(
                "value", "stale_edit", message % (_("empty") if now is None else now)
            )
        if span and span != current and len(standing.answers) > 1 and not entry.reason.strip():
            message = _("This overrides what %(count)d experts answered. Say why.")
            raise InvalidError.of(
                "reason", "reason_required", message % {"count": len(standing.answers)}
            )

        cell = {"round": self.rounds[standing.round], "chain": chain, "criterion": criterion}
        old = AgreedRating.objects.get(**cell) if standing.agreed else None
        before, after = rating_in_history(old, self.criteria) if old else {}, {}
        if span:
            reason = entry.given().get("reason", old.reason if old and span == current else "")
            new = AgreedRating(
                **cell,
                scale=scale,
                low=span[0],
                high=span[1],
                reason=reason,
                ballot=self.ballots.get((standing.round, chain.pk), 1),
                recorded_by=self.change.user.name,
                recorded_at=timezone.now(),
            )
            after = rating_in_history(new, self.criteria)
        if after != before:
            if old:
                old.delete()
            if span:
                self.added.append(new)
            action = "rating.typed" if span else "rating.cleared"
            self.change.record(
                action, f"{chain.code}, {criterion.name}", before, after, chain=chain
            )
            self.change.outdates_rankings = True

    def _chain_for(self, entry: TypedRating) -> tuple[Chain, int]:
        if entry.chain not in self.chains:
            raise unknown_chain(entry.chain, "chain")
        item, chain = self.chains[entry.chain]
        if (entry.chain, entry.criterion) in self.seen:
            raise InvalidError.of("chain", "duplicate", _("This cell is in the list twice."))
        self.seen.add((entry.chain, entry.criterion))
        return chain, item
