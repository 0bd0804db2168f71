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
from risk.judging.models import Ask, Ballot
from risk.judging.rounds import blind_chains, blind_effects
from risk.ratings.writing import Writer, writing
from risk.scales.definitions import CANNOT_JUDGE
from risk.scales.models import Criterion
from risk.studies.access import Right, require
from risk.studies.changes import Change
from risk.studies.models import Member, Study
from risk.worksheet.models import Chain, Subject, SubjectIds
from risk.worksheet.structure import CHAIN, ChainFinder, Outline, codes_in, named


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
    study, (codes, effect_codes) = change.study, codes_in(entry for _path, entry in entries)
    finder = ChainFinder(study, codes, effect_codes)
    with writing(change, finder.subjects) as writer:
        typist = _Typist(writer, finder)
        for path, entry in entries:
            with problems.at(*path):
                typist.type(entry)
    listed = Outline(study).in_order(at_least(CHAIN.live(study), "code", codes))
    return [chain for chain in listed if chain.code in codes]


def type_measured(writer: Writer, chain: Chain, criterion: Criterion, entry: TypedRating) -> None:
    value = None if entry.clear else measured_number(entry.value, "value")
    if "base" in entry.model_fields_set:
        base = None if entry.base is None else measured_number(entry.base, "base")
        if writer.state(chain, criterion).value not in (base, value):
            message = _("Someone else changed this value while you were typing.")
            raise ConflictError.of("value", "stale_edit", message)
    writer.measure(chain, criterion, value)


def effects_being_rated(study: Study) -> set[int]:
    open_round = study.rounds.filter(is_open=True).first()
    return set(blind_effects(open_round).values_list("pk", flat=True)) if open_round else set()


class _Typist:
    def __init__(self, writer: Writer, finder: ChainFinder) -> None:
        self.writer, self.finder, study = writer, finder, writer.study
        self.being_rated: set[SubjectIds] = {(pk, None) for pk in being_rated(study)}
        if len(finder.subjects) > len(finder.all):
            self.being_rated |= {(None, pk) for pk in effects_being_rated(study)}
        ballots = Ballot.objects.filter(round__study=study)
        rows = ballots.values_list("round__number", "chain", "effect", "number")
        self.ballots: dict[Any, int] = {row[:3]: row[3] for row in rows}
        self.seen: set[tuple[SubjectIds, str]] = set()

    def type(self, entry: TypedRating) -> None:
        chain, criterion = self._subject_of(entry), self.writer.criteria.named(entry.criterion)
        if not criterion.scale_key and isinstance(chain, Chain):
            require_not_summed(self.writer.study, criterion, "value")
            type_measured(self.writer, chain, criterion, entry)
        elif chain.ids in self.being_rated:
            message = _("%s is being rated by the team, in an open round. Rate it there.")
            raise ConflictError.of("value", "round_open", message % named(chain))
        else:
            self._rate(chain, self.writer.criteria.rated_on_scale(criterion.key)[0], entry)

    def _rate(self, chain: Subject, criterion: Criterion, entry: TypedRating) -> None:
        writer = self.writer
        scale, state = (
            writer.criteria.histories[criterion.scale_key].current,
            writer.state(chain, criterion),
        )
        span = None if entry.clear else scale.span_of(entry.value)
        if span == CANNOT_JUDGE:
            message = _("A typed rating needs a value. Clear the cell to leave it unrated.")
            raise InvalidError.of("value", "required", message)
        current, number = scale.span_of(state.typed), writer.own_round(chain, criterion)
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
        if span != current:
            number = writer.round_to_type_in(chain, criterion)
        # One below its effect's is the audit's to ask about.
        if span != current and state.answers > 1 and not (entry.reason.strip() or state.taken_from):
            message = _("This overrides what %(count)d experts answered. Say why.")
            raise InvalidError.of("reason", "reason_required", message % {"count": state.answers})
        given: dict[str, Any] = {"reason": entry.reason}
        old = writer.agreed(number, chain, criterion)
        if old and span == current and "reason" not in entry.model_fields_set:
            given = {"reason": old.reason, "accepted": old.accepted}
        given["ballot"] = self.ballots.get((number, *chain.ids), 1)
        writer.agree(writer.rounds[number], chain, criterion, span, "rating.typed", **given)

    def _subject_of(self, entry: TypedRating) -> Subject:
        subject = self.finder.rated_in(entry)
        if (subject.ids, entry.criterion) in self.seen:
            raise InvalidError.of("chain", "duplicate", _("This cell is in the list twice."))
        self.seen.add((subject.ids, entry.criterion))
        return subject
