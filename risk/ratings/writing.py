"""The one writer of all that decides which value stands. It keeps the table and the history."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from risk.common.numbers import plain
from risk.common.queries import MOST_PARAMETERS, at_least
from risk.judging.judgements import rating_in_history
from risk.judging.models import THE_TEAM, WORKSHEET_ROUND, Judgement, Round
from risk.judging.rounds import worksheet_round
from risk.ratings import table
from risk.ratings.models import AgreedRating, Measurement
from risk.ratings.reading import lines_of, to_review
from risk.ratings.rewording import RATED_FIELDS
from risk.ratings.rule import Standing
from risk.ratings.values import CellState
from risk.scales.criteria import Criteria
from risk.scales.definitions import Span
from risk.scales.models import Criterion
from risk.studies.changes import Change
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN, PROCESS, AnyRow, kind_of, label_of

Place = tuple[int, int]


@contextmanager
def writing(change: Change, chains: Sequence[Chain] = ()) -> Iterator["Writer"]:
    """`chains` are those whose ratings or measurements may be read or written."""
    writer = Writer(change, chains)
    yield writer
    writer.save()


class Writer:
    def __init__(self, change: Change, chains: Sequence[Chain] = ()) -> None:
        self.change, self.study = change, change.study
        self._chains = {chain.pk: chain for chain in chains}
        self._added: dict[Any, list[Any]] = defaultdict(list)
        self._removed: dict[Any, list[int]] = defaultdict(list)
        self._touched: set[int] = set()
        self._reworded: set[int] = set()
        # Once saved: the chains with a rating that has come to be, or ceased to be, to review.
        self.remarked: set[int] = set()

    @cached_property
    def criteria(self) -> Criteria:
        return Criteria(self.study)

    def state(self, chain: Chain, criterion: Criterion) -> CellState:
        """As it stood before this writer."""
        return self._states.get(chain.pk, {}).get(criterion.key, CellState())

    def agreed(self, number: int, chain: Chain, criterion: Criterion) -> AgreedRating | None:
        return self._agreed.get((number, chain.pk, criterion.pk))

    def agree(
        self,
        judged: Round,
        chain: Chain,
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
            old.chain, old.criterion = chain, criterion
            return old
        self._replace(old, new)
        self.change.record_cell(action, chain, criterion, before, after)
        return new

    def withdraw(self, number: int, chain: Chain, criterion: Criterion, action: str) -> None:
        if old := self.agreed(number, chain, criterion):
            self._replace(old, None)
            self.change.record_cell(action, chain, criterion, self._in_history(old), {})

    def achieve(
        self, holder: Round, chain: Chain, criterion: Criterion, span: Span, reason: str
    ) -> None:
        new = self._rating(holder, chain, criterion, span, {"reason": reason})
        self._replace(None, new)
        before = _value_in_history(self.state(chain, criterion).value)
        after = self._in_history(new) | {"round": holder.number}
        self.change.record_cell("rating.achieved", chain, criterion, before, after)

    def carry_over(self, rating: AgreedRating, chain: Chain, opened: Round) -> None:
        """It stays the value that stands, so no ranking is outdated."""
        rating.pk, rating.round, rating.ballot = None, opened, 0
        self._added[AgreedRating].append(rating)
        self._touched.add(rating.chain_id)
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
        self._touched.add(chain.pk)
        if value != current:
            action = "measurement.cleared" if value is None else "measurement.saved"
            sides = map(_value_in_history, (current, value))
            self.change.record_cell(action, chain, criterion, *sides)
            self.change.outdates_rankings = True

    def confirm(self, chain: Chain, criterion: Criterion, standing: Standing) -> None:
        """The rating holds for the texts as they are now."""
        last = standing.last_rated[0]
        ratings: Any = Judgement.objects.visible_to(THE_TEAM).filter(ballot=last.ballot)
        ratings = AgreedRating.objects if standing.agreed else ratings
        cell = ratings.filter(round__number=last.round, chain=chain, criterion=criterion)
        cell.update(text_version=chain.text_version)
        after = _value_in_history(self.state(chain, criterion).value)
        self.change.record_cell("rating.confirmed", chain, criterion, {}, after)
        self.touch([chain.pk])

    def edit(self, row: AnyRow, texts: dict[str, str]) -> bool:
        """Saves texts of any row, and notes those that ratings were given to."""
        kind, before = kind_of(row), {field: getattr(row, field) for field in texts}
        edited = self.change.update(row, texts, f"{kind.name}.edited", label_of(row))
        if edited and kind is not PROCESS:
            chains = Chain.objects.filter(**{"pk" if kind is CHAIN else "failure_mode": row.pk})
            self.note_replaced(chains, {x: old for x, old in before.items() if old != texts[x]})
            if isinstance(row, Chain):
                row.refresh_from_db(fields=["earlier_texts"])
        return edited

    def note_replaced(self, chains: QuerySet[Chain], texts: dict[str, str]) -> None:
        if texts.keys().isdisjoint(RATED_FIELDS):
            return
        rated = {x: texts[x] for x in RATED_FIELDS if texts.get(x, "").strip()}
        for pk, earlier in chains.values_list("pk", "earlier_texts"):
            if rated:
                Chain.objects.filter(pk=pk).update(earlier_texts=[*earlier, rated])
            # Filling a blank marks nothing, but may bring back the text that was rated.
            if rated or earlier:
                self._reworded.add(pk)

    def touch(self, chain_ids: Iterable[int] | None = None) -> None:
        """Something else that the rule reads has changed, for these chains or for all."""
        if chain_ids is None:
            chain_ids = self.study.chains.values_list("pk", flat=True)
        self._touched.update(chain_ids)
        self.change.outdates_rankings = True

    def save(self) -> None:
        for model, ids in self._removed.items():
            for start in range(0, len(ids), MOST_PARAMETERS):
                model.objects.filter(pk__in=ids[start : start + MOST_PARAMETERS]).delete()
        for model, rows in self._added.items():
            model.objects.bulk_create(rows, batch_size=1000)
        marked = self._marks()
        if self._touched or self._reworded:
            table.refresh(self.study, self._touched | self._reworded)
        self.remarked = {chain for chain, _criterion in marked ^ self._marks()}
        self.change.outdates_rankings |= bool(self.remarked)

    @cached_property
    def rounds(self) -> dict[int, Round]:
        worksheet_round(self.study)
        return {each.number: each for each in self.study.rounds.all()}

    @cached_property
    def _states(self) -> dict[int, dict[str, CellState]]:
        lines = lines_of(self.study, self.criteria, list(self._chains.values()))
        return {line.chain.pk: line.ratings for line in lines}

    @cached_property
    def _agreed(self) -> dict[tuple[int, int, int], AgreedRating]:
        return {(x.round.number, x.chain_id, x.criterion_id): x for x in self._own(AgreedRating)}

    @cached_property
    def _measurements(self) -> dict[Place, dict[int, Measurement]]:
        by_cell: dict[Place, dict[int, Measurement]] = defaultdict(dict)
        for each in self._own(Measurement):
            by_cell[each.chain_id, each.criterion_id][each.round.number] = each
        return by_cell

    def _own(self, model: Any) -> QuerySet:
        stored = model.objects.filter(round__study=self.study).select_related("round")
        return at_least(stored, "chain", self._chains)

    def _marks(self) -> set[Place]:
        marked = at_least(to_review(self.study), "chain", self._reworded)
        return set(marked.values_list("chain", "criterion")) if self._reworded else set()

    def _rating(
        self, judged: Round, chain: Chain, criterion: Criterion, span: Span, given: dict[str, Any]
    ) -> AgreedRating:
        return AgreedRating(
            round=judged,
            chain=chain,
            criterion=criterion,
            scale=self.criteria.current_scales[criterion.scale_key],
            low=span[0],
            high=span[1],
            recorded_by=self.change.user.name,
            **{"text_version": chain.text_version} | given,
        )

    def _replace(self, old: AgreedRating | None, new: AgreedRating | None) -> None:
        self._removed[AgreedRating] += [old.pk] if old else []
        self._added[AgreedRating] += [new] if new else []
        self.touch(x.chain_id for x in (old, new) if x)

    def _in_history(self, rating: AgreedRating | None) -> dict[str, Any]:
        return rating_in_history(rating, self.criteria) if rating else {}


def _value_in_history(value: float | None) -> dict[str, Any]:
    return {} if value is None else {"value": plain(value)}
