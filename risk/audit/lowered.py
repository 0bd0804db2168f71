"""Severities that are lower than they once were, with no word on why."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from risk.common.stated import is_stated
from risk.judging.models import THE_TEAM, Judgement, Round
from risk.ratings.evidence import Answer, Evidence
from risk.ratings.models import AgreedRating
from risk.ratings.reading import Line, lines_from
from risk.ratings.values import CellState
from risk.scales.criteria import Criteria
from risk.scales.models import Criterion
from risk.studies.models import HistoryEntry, Study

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


def lowered_without_reason(
    study: Study, criteria: Criteria, evidence: Evidence, lines: list[Line]
) -> Iterator[tuple[Line, float]]:
    """Each with the severity that it was lowered from."""
    severity = next((each for each in criteria.rated if each.key == "S"), None)
    if severity is None:
        return
    sign = 1 if severity.riskier == "higher" else -1
    rounds = _after_each_round(study, criteria, severity, evidence, lines)
    overwrites = _overwrites(study, severity)
    for line in lines:
        if (value := line.ratings["S"].value) is None:
            continue
        # The value that a later, lower one would have to explain. A reason starts that afresh,
        # unless it argues for keeping the severity.
        peak = -math.inf
        for step in _steps(rounds[line.chain.pk], overwrites[line.chain.pk]):
            is_explained = any(sign * x < peak for x in step.reasoned)
            peak = sign * step.value if is_explained else max(peak, sign * step.value)
        if sign * value < peak:
            yield line, sign * peak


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
    study: Study, criteria: Criteria, severity: Criterion, evidence: Evidence, lines: list[Line]
) -> dict[int, list[AfterRound]]:
    chains, column = [line.chain for line in lines], criteria.all.index(severity)
    answers = [answer for answer in evidence.answers if answer.criterion == column]
    judged = _reasoned(Judgement.objects.visible_to(THE_TEAM).filter(criterion=severity), criteria)
    agreed = _reasoned(AgreedRating.objects.filter(criterion=severity, accepted=False), criteria)

    def states(counted: list[Answer]) -> list[CellState]:
        return [x.ratings["S"] for x in lines_from(replace(evidence, answers=counted), chains)]

    listed = defaultdict(list)
    for each in study.rounds.filter(number__in={answer.round for answer in answers}):
        so_far = [x for x in answers if x.round <= each.number]
        unagreed = [x for x in so_far if x.round < each.number or x.expert is not None]
        for chain, state, pooled in zip(chains, states(so_far), states(unagreed), strict=True):
            if state.value is None or state.round != each.number:
                continue
            cell, answered = (chain.pk, each.number), None
            if pooled.value is not None and pooled.round == each.number:
                answered = Step(pooled.value, judged[cell])
            # Accepting what the experts answered takes on their reasons; overriding it does not.
            reasoned = agreed.get(cell) if state.basis != "pooled" else None
            standing = Step(state.value, judged[cell] if reasoned is None else reasoned)
            listed[chain.pk].append(AfterRound(each, standing, answered))
    return listed


def _reasoned(ratings: Any, criteria: Criteria) -> dict[tuple[int, int], list[float]]:
    """By chain and round, the values with a reason."""
    values: dict[tuple[int, int], list[float]] = defaultdict(list)
    rows = ratings.exclude(low="")
    fields = ("chain", "round__number", "scale", "low", "high", "reason")
    for chain, number, scale, low, high, reason in rows.values_list(*fields):
        middle = sum(criteria.term(scale, key).value for key in (low, high)) / 2
        values[chain, number] += [middle] if is_stated(reason) else []
    return values


def _overwrites(study: Study, severity: Criterion) -> dict[int | None, list[HistoryEntry]]:
    """A rating that is typed over leaves its old value in the history alone."""
    entries = defaultdict(list)
    for entry in study.history.filter(action__in=OVERWRITES, criterion=severity.key).order_by("pk"):
        entries[entry.chain_id].append(entry)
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
