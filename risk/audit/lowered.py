"""Severities that are lower than they once were, or than their effects', with no word on why."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from django.db.models import F, Max
from django.utils.translation import gettext as _

from risk.audit.finding import Finding
from risk.common.numbers import figure
from risk.common.stated import is_stated
from risk.judging.models import THE_TEAM, Judgement, Round
from risk.ratings.evidence import Answer, Evidence
from risk.ratings.method_input import as_input, pooled
from risk.ratings.models import AgreedRating
from risk.ratings.reading import Line
from risk.ratings.rule import own_ratings
from risk.ratings.severity import with_severities
from risk.ratings.values import CellState, standing_values
from risk.ratings.writing import FELL
from risk.scales.criteria import Criteria
from risk.scales.models import Criterion
from risk.studies.models import HistoryEntry, Study
from risk.worksheet.structure import SEVERITY

OVERWRITES = ("rating.typed", "rating.cleared", "agreed_rating.recorded", "agreed_rating.withdrawn")


class Step(NamedTuple):
    """A severity that once stood, and those of the ratings behind it that came with a reason."""

    value: float
    reasoned: list[float]


class AfterRound(NamedTuple):
    round: Round
    standing: Step
    # What the experts answered, whether or not a rating overrides it.
    answered: Step | None


def unexplained_severities(
    study: Study, criteria: Criteria, evidence: Evidence, lines: list[Line]
) -> Iterator[Finding]:
    """`evidence` is about the chains of `lines`."""
    if evidence.severity_column is None:
        return
    past = SeverityHistory(study, criteria, evidence)
    for item, peak in past.lowered():
        said = _("Severity went from %(from)s to %(to)s.")
        said %= {"from": figure(peak), "to": figure(past.value(item))}
        if effect := evidence.codes(item)[1]:
            said = f"{_('Effect %s') % effect}: {said}"
        yield Finding("severity_lowered", said, lines[past.chain_of(item)].chain, effect=effect)
    for item, effect_item in past.below_effects():
        said = _("It is rated %(own)s, and its effect “%(text)s” %(value)s.")
        values = {"own": figure(past.value(item)), "value": figure(past.value(effect_item))}
        said %= values | {"text": evidence.item(effect_item)["effect"][:200]}
        yield Finding("severity_below_effect", said, lines[item].chain, criterion=SEVERITY)


class SeverityHistory:
    """The severities that each chain, and each effect, has been given."""

    def __init__(self, study: Study, criteria: Criteria, evidence: Evidence) -> None:
        severity = criteria.by_key[SEVERITY]
        self.evidence, self.column = evidence, criteria.all.index(severity)
        self.sign = 1 if severity.riskier == "higher" else -1
        own = replace(evidence, answers=[x for x in evidence.answers if x.criterion == self.column])
        self.standing, flat = with_severities(own, own_ratings(own)), own.flat()
        self.values = pooled(as_input(flat, self.standing)).values[:, self.column].tolist()
        rounds = _after_each_round(study, criteria, severity, flat)
        overwrites = _overwrites(study, severity)
        self.steps = {
            x: list(_steps(rounds[x], overwrites[evidence.codes(x)])) for x in list(rounds)
        }
        self.falls, self.last_rated = _falls(study, evidence)
        self.first_chains: dict[int, int] = {}
        for item in reversed(range(len(evidence.items))):
            self.first_chains |= {link.item: item for link in evidence.above.get(item, ())}

    def value(self, item: int) -> float:
        return self.values[item]

    def chain_of(self, item: int) -> int:
        return self.first_chains.get(item, item)

    def lowered(self) -> Iterator[tuple[int, float]]:
        for item in sorted(self.steps.keys() | self.falls.keys()):
            standing = self.standing.get((item, self.column))
            if standing is None or self.chain_of(item) >= len(self.evidence.items):
                continue
            steps, source = (
                self.steps.get(item, []),
                standing.sources[0].item if standing.sources else item,
            )
            # If it has its effect's severity, that one's reasons count.
            latest = self.steps.get(source, [])[-1:]
            if fall := self.falls.get(item):
                is_rated_since = self.last_rated.get(self.evidence.codes(source), 0) > fall.pk
                steps = [*steps, *filter(None, [_written(fall.before)]), *latest * is_rated_since]
            elif source != item:
                steps = [*steps, *latest]
            # The value that a later, lower one would have to explain. A reason starts that
            # afresh, unless it argues for keeping the severity.
            peak = -math.inf
            for step in steps:
                is_explained = any(self.sign * x < peak for x in step.reasoned)
                peak = self.sign * step.value if is_explained else max(peak, self.sign * step.value)
            if self.sign * self.value(item) < peak:
                yield item, self.sign * peak

    def below_effects(self) -> Iterator[tuple[int, int]]:
        """Each chain that overrides its effects with less, and the worst of those."""
        for item in range(len(self.evidence.items)):
            effects = [x.item for x in self.evidence.above.get(item, ())]
            worse = [x for x in effects if self.sign * (self.value(x) - self.value(item)) > 0]
            if worse:
                worst = max(worse, key=lambda each: self.sign * self.value(each))
                reasoned = [x for step in self.steps.get(item, [])[-1:] for x in step.reasoned]
                if not any(self.sign * (self.value(worst) - x) > 0 for x in reasoned):
                    yield item, worst


def _falls(study: Study, evidence: Evidence) -> tuple[dict[int, HistoryEntry], dict[Any, int]]:
    """By item, the last time that a change of links lowered it; and by codes, the last rating."""
    entries: Any = study.history.filter(criterion=SEVERITY).exclude(blind_in__is_open=True)
    fallen = entries.filter(action=FELL).annotate(code=F("chain__code")).order_by("pk")
    by_code = {entry.code: entry for entry in fallen} if study.turn else {}
    falls = {n: by_code[x["code"]] for n, x in enumerate(evidence.items) if x["code"] in by_code}
    ratings = entries.exclude(action=FELL).values_list("chain__code", "effect").annotate(Max("pk"))
    return falls, {(chain, effect or None): pk for chain, effect, pk in (ratings if falls else [])}


def _steps(rounds: list[AfterRound], overwrites: list[HistoryEntry]) -> Iterator[Step]:
    """Oldest first. A rating is typed into the round that stands, which is told by the time."""
    for after, following in zip(rounds, [*rounds[1:], None], strict=False):
        until = following.round.opened_at if following else None
        while overwrites and (following is None or (until and overwrites[0].at < until)):
            entry = overwrites.pop(0)
            if entry.action == "rating.typed" and not entry.before and after.answered:
                yield after.answered
            yield from filter(None, map(_written, (entry.before, entry.after)))
        yield after.standing


def _after_each_round(
    study: Study, criteria: Criteria, severity: Criterion, evidence: Evidence
) -> dict[int, list[AfterRound]]:
    """By item. The evidence is flat, and holds only severities."""
    answers = evidence.answers
    judged = _reasoned(Judgement.objects.visible_to(THE_TEAM).filter(criterion=severity), criteria)
    agreed = _reasoned(AgreedRating.objects.filter(criterion=severity, accepted=False), criteria)

    def states(counted: list[Answer]) -> list[CellState]:
        return [x.ratings[SEVERITY] for x in standing_values(replace(evidence, answers=counted))]

    listed = defaultdict(list)
    for each in study.rounds.filter(number__in={answer.round for answer in answers}):
        so_far = [x for x in answers if x.round <= each.number]
        unagreed = [x for x in so_far if x.round < each.number or x.expert is not None]
        for item, (state, unsettled) in enumerate(
            zip(states(so_far), states(unagreed), strict=True)
        ):
            if state.value is None or state.round != each.number:
                continue
            cell, answered = (*evidence.codes(item), each.number), None
            if unsettled.value is not None and unsettled.round == each.number:
                answered = Step(unsettled.value, judged[cell])
            # Accepting what the experts answered takes on their reasons; overriding it does not.
            reasoned = agreed.get(cell) if state.basis != "pooled" else None
            standing = Step(state.value, judged[cell] if reasoned is None else reasoned)
            listed[item].append(AfterRound(each, standing, answered))
    return listed


def _reasoned(ratings: Any, criteria: Criteria) -> dict[tuple[Any, ...], list[float]]:
    """By the codes of chain and effect, and by round: the values with a reason."""
    values: dict[tuple[Any, ...], list[float]] = defaultdict(list)
    rows = ratings.exclude(low="")
    fields = ("chain__code", "effect__code", "round__number", "scale", "low", "high", "reason")
    for *cell, scale, low, high, reason in rows.values_list(*fields):
        middle = sum(criteria.term(scale, key).value for key in (low, high)) / 2
        values[tuple(cell)] += [middle] if is_stated(reason) else []
    return values


def _overwrites(study: Study, severity: Criterion) -> dict[tuple[Any, Any], list[HistoryEntry]]:
    """A rating that is typed over leaves its old value in the history alone."""
    entries = defaultdict(list)
    stored: Any = study.history.filter(action__in=OVERWRITES, criterion=severity.key).order_by("pk")
    for entry in stored.annotate(code=F("chain__code")):
        entries[entry.code, entry.effect or None].append(entry)
    return entries


def _written(rating: dict[str, Any]) -> Step | None:
    """An imported history can hold anything."""
    value, reason = rating.get("value"), str(rating.get("reason") or "")
    ends = [
        x for x in (value if isinstance(value, list) else [value]) if isinstance(x, int | float)
    ]
    if not ends:
        return None
    middle = sum(ends) / len(ends)
    has_reason = is_stated(reason) and not rating.get("accepted")
    return Step(middle, [middle] if has_reason else [])
