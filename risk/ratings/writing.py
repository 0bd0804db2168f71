"""The one writer of all that decides which value stands. It keeps the table and the history."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from risk.common.numbers import plain
from risk.common.queries import at_least, in_batches
from risk.judging.judgements import rating_in_history
from risk.judging.models import (
    THE_TEAM,
    WORKSHEET_ROUND,
    Judgement,
    Round,
    about,
    about_ids,
    split_ids,
)
from risk.judging.rounds import RoundChains, chains_in, worksheet_round
from risk.ratings import table
from risk.ratings.falls import Fall, chain_severities, falls_since
from risk.ratings.models import AgreedRating, Measurement
from risk.ratings.open_points import to_review
from risk.ratings.reading import cells_of, lines_of, severities_of
from risk.ratings.rule import own_ratings
from risk.ratings.standing import Standing
from risk.ratings.stored_evidence import stored_evidence
from risk.ratings.values import CellState
from risk.ratings.writing_texts import TextWriter
from risk.scales.criteria import Criteria
from risk.scales.definitions import Span
from risk.scales.models import Criterion
from risk.studies.changes import Change
from risk.worksheet.models import Chain, Effect, Subject, SubjectIds
from risk.worksheet.structure import SEVERITY, ChainFinder

Place = tuple[int, int]
FELL = "severity.fell"


@contextmanager
def writing(change: Change, chains: Sequence[Subject] = ()) -> Iterator["Writer"]:
    """`chains` are those, and the effects, whose ratings or measurements may be read or written."""
    writer = Writer(change, chains)
    yield writer
    writer.save()


class Writer(TextWriter):
    def __init__(self, change: Change, chains: Sequence[Subject] = ()) -> None:
        super().__init__(change)
        self._subjects = list(chains)
        self._added: dict[Any, list[Any]] = defaultdict(list)
        self._removed: dict[Any, list[int]] = defaultdict(list)
        self._rates_effects = False
        # Once saved: the chains whose severity a change of links has lowered or taken.
        self.fallen: list[str] = []
        # Once saved: the chains with a rating that has come to be, or ceased to be, to review.
        self.remarked: set[int] = set()

    @cached_property
    def criteria(self) -> Criteria:
        return Criteria(self.study)

    def state(self, chain: Subject, criterion: Criterion) -> CellState:
        """As it stood before this writer."""
        return self._states.get(chain.ids, {}).get(criterion.key, CellState())

    def own_round(self, chain: Subject, criterion: Criterion) -> int:
        """Where its own rating is, or belongs. That need not be the one that stands."""
        state = self.state(chain, criterion)
        number = self._own_rounds.get(chain.ids) if state.taken_from else state.round
        return number or WORKSHEET_ROUND

    def round_to_type_in(self, chain: Subject, criterion: Criterion) -> int:
        """No earlier than the severities that it displaces, or it would rewrite those rounds."""
        number, state = self.own_round(chain, criterion), self.state(chain, criterion)
        if isinstance(chain, Effect):
            cells = cells_of(self.study).filter(
                criterion=criterion, chain__effect_links__effect=chain
            )
            return max(number, *cells.values_list("round", flat=True), WORKSHEET_ROUND)
        later = state.round or WORKSHEET_ROUND
        holds = later > number and chains_in(self.rounds[later]).filter(pk=chain.pk).exists()
        return later if holds else number

    def agreed(self, number: int, chain: Subject, criterion: Criterion) -> AgreedRating | None:
        return self._agreed.get((number, chain.ids, criterion.pk))

    def agree(
        self,
        judged: Round,
        chain: Subject,
        criterion: Criterion,
        span: Span,
        action: str,
        **given: Any,
    ) -> AgreedRating:
        """Replaces the round's agreed rating of the cell, unless nothing about it would change."""
        old = self.agreed(judged.number, chain, criterion)
        new = self._rating(judged, chain, criterion, span, given)
        before, after = self._in_history(old), self._in_history(new)
        if old and (before, old.ballot, old.text_version) == (after, new.ballot, new.text_version):
            old.subject, old.criterion = chain, criterion
            # The same severity again overrides the effects that were rated in between.
            is_displaced = self._rates_effects or self.state(chain, criterion).taken_from
            if not (isinstance(chain, Chain) and old.turn < new.turn and is_displaced):
                return old
        self._replace(old, new)
        self.change.record_cell(action, chain, criterion, before, after)
        return new

    def withdraw(self, number: int, chain: Subject, criterion: Criterion, action: str) -> None:
        if old := self.agreed(number, chain, criterion):
            self._replace(old, None)
            self.change.record_cell(action, chain, criterion, self._in_history(old), {})

    def achieve(
        self, holder: Round, chain: Subject, criterion: Criterion, span: Span, reason: str
    ) -> None:
        new = self._rating(holder, chain, criterion, span, {"reason": reason})
        self._replace(None, new)
        before = _value_in_history(self.state(chain, criterion).value)
        after = self._in_history(new) | {"round": holder.number}
        self.change.record_cell("rating.achieved", chain, criterion, before, after)

    def carry_over(self, rating: AgreedRating, chain: Subject, opened: Round) -> None:
        """It stays the value that stands, so no ranking is outdated."""
        rating.pk, rating.round, rating.ballot = None, opened, 0
        self._added[AgreedRating].append(rating)
        self._touched.add(rating.ids)
        after = {"value": self._in_history(rating)["value"], "round": opened.number}
        criterion = self.criteria.by_id[rating.criterion_id]
        self.change.record_cell("agreed_rating.carried_over", chain, criterion, {}, after)

    def measure(
        self, chain: Chain, criterion: Criterion, value: float | None, *, alone: bool = False
    ) -> None:
        """In the round of the measurement that stands. `alone`, or no value, leaves no other."""
        stored, state = self._measurements[chain.pk, criterion.pk], self.state(chain, criterion)
        number, current = state.round or WORKSHEET_ROUND, state.value
        if value == current and not (alone and number):
            return
        keeps_earlier = value is not None and not alone
        self._removed[Measurement] += [
            x.pk for n, x in stored.items() if n == number or not keeps_earlier
        ]
        if value is not None:
            holder = self.rounds[number if keeps_earlier else WORKSHEET_ROUND]
            new = Measurement(round=holder, chain=chain, criterion=criterion, value=value)
            self._added[Measurement].append(new)
        self._touched.add(chain.ids)
        if value != current:
            action = "measurement.cleared" if value is None else "measurement.saved"
            sides = map(_value_in_history, (current, value))
            self.change.record_cell(action, chain, criterion, *sides)
            self.change.outdates_rankings = True

    def confirm(
        self, chain: Subject, criterion: Criterion, standing: Standing, value: float | None
    ) -> None:
        """Its own rating holds for the texts as they are now."""
        last = standing.last_rated[0]
        ratings: Any = Judgement.objects.visible_to(THE_TEAM).filter(ballot=last.ballot)
        ratings = AgreedRating.objects if standing.agreed else ratings
        cell = ratings.filter(about([chain]), round__number=last.round, criterion=criterion)
        cell.update(text_version=chain.text_version)
        self.change.record_cell("rating.confirmed", chain, criterion, {}, _value_in_history(value))
        self.touch_subjects([chain.ids])

    def save(self) -> None:
        for model, ids in self._removed.items():
            for batch in in_batches(ids):
                model.objects.filter(pk__in=batch).delete()
        for model, rows in self._added.items():
            model.objects.bulk_create(rows, batch_size=1000)
        at_stake = self._save_links()
        if not (changed := self._touched | self._reworded):
            return
        marks, (chains, effects) = self._marks(), split_ids(changed)
        severities = chain_severities(self.study) if self._may_loop and self.study.turn else {}
        reached = table.refresh(self.study, chains, effects) - chains
        self._keep_severities(at_stake)
        if falls := falls_since(self.study, severities):
            self._record_falls(falls)
        self.remarked = {chain for chain, _criterion in marks ^ self._marks()}
        self.change.outdates_rankings |= bool(self.remarked or reached)
        self.change.passed_down_to |= reached | self._relinked

    def _record_falls(self, falls: list[Fall]) -> None:
        """No rating says why such a severity fell, so the audit looks for these entries."""
        self.fallen += [fall.code for fall in falls]
        chains = ChainFinder(self.study, set(self.fallen))
        for code, *values in falls:
            sides = map(_value_in_history, values)
            self.change.record_cell(FELL, chains.find(code), self.criteria.by_key[SEVERITY], *sides)

    def _keep_severities(self, at_stake: dict[Chain, tuple[CellState, int]]) -> None:
        """An effect was typed over with one that has no severity. The old one stands, to review."""
        if not at_stake:
            return
        with writing(self.change, list(at_stake)) as writer:
            criterion, scale = writer.criteria.rated_on_scale(SEVERITY)
            for chain, (was, text_version) in at_stake.items():
                assert was.value is not None
                now = writer.state(chain, criterion).value
                if now is None or writer.criteria.is_riskier(SEVERITY, was.value, now):
                    holder = writer.rounds[writer.own_round(chain, criterion)]
                    span = scale.definition.span_of(scale.definition.value_at(was.value))
                    reason = _("Kept from effect %s, which was typed over.") % was.taken_from
                    # With no turn it overrides nothing, and gives way once the effect is rated.
                    given = {"turn": 0, "text_version": text_version, "accepted": True}
                    given["ballot"] = RoundChains(holder, set()).ballot(chain).number
                    writer.agree(
                        holder, chain, criterion, span, "rating.typed", reason=reason, **given
                    )

    @cached_property
    def rounds(self) -> dict[int, Round]:
        worksheet_round(self.study)
        return {each.number: each for each in self.study.rounds.all()}

    @cached_property
    def _states(self) -> dict[SubjectIds, dict[str, CellState]]:
        effects = [each for each in self._subjects if isinstance(each, Effect)]
        lines = lines_of(self.study, self.criteria, self._chains)
        return {line.chain.ids: line.ratings for line in lines} | {
            (None, pk): {SEVERITY: state}
            for pk, state in severities_of(self.study, effects).items()
        }

    @cached_property
    def _chains(self) -> list[Chain]:
        return [each for each in self._subjects if isinstance(each, Chain)]

    @cached_property
    def _own_rounds(self) -> dict[SubjectIds, int]:
        evidence = stored_evidence(self.study, self.criteria, self._chains)
        own, column = own_ratings(evidence), evidence.severity_column or 0
        return {
            x.ids: own[i, column].round for i, x in enumerate(self._chains) if (i, column) in own
        }

    @cached_property
    def _agreed(self) -> dict[tuple[int, SubjectIds, int], AgreedRating]:
        stored = self._of_study(AgreedRating).filter(about(self._subjects))
        return {(x.round.number, x.ids, x.criterion_id): x for x in stored}

    @cached_property
    def _measurements(self) -> dict[Place, dict[int, Measurement]]:
        by_cell: dict[Place, dict[int, Measurement]] = defaultdict(dict)
        for each in at_least(self._of_study(Measurement), "chain", self._chains):
            by_cell[each.chain_id, each.criterion_id][each.round.number] = each
        return by_cell

    def _of_study(self, model: Any) -> QuerySet:
        return model.objects.filter(round__study=self.study).select_related("round")

    def _marks(self) -> set[Any]:
        marked = to_review(self.study).filter(about_ids(self._reworded))
        return set(marked.values_list("chain", "criterion")) if self._reworded else set()

    def _rating(
        self, judged: Round, chain: Subject, criterion: Criterion, span: Span, given: dict[str, Any]
    ) -> AgreedRating:
        if criterion.key == SEVERITY and "turn" not in given:
            given = given | {"turn": self.next_turn(starts=isinstance(chain, Effect))}
        rating = AgreedRating(
            round=judged,
            criterion=criterion,
            scale=self.criteria.current_scales[criterion.scale_key],
            low=span[0],
            high=span[1],
            recorded_by=self.change.user.name,
            **{"text_version": chain.text_version} | given,
        )
        rating.subject = chain
        return rating

    def _replace(self, old: AgreedRating | None, new: AgreedRating | None) -> None:
        self._rates_effects |= bool(new and new.effect_id)
        self._removed[AgreedRating] += [old.pk] if old else []
        self._added[AgreedRating] += [new] if new else []
        self.touch_subjects(x.ids for x in (old, new) if x)

    def _in_history(self, rating: AgreedRating | None) -> dict[str, Any]:
        return rating_in_history(rating, self.criteria) if rating else {}


def _value_in_history(value: float | None) -> dict[str, Any]:
    return {} if value is None else {"value": plain(value)}
