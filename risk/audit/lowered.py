"""Severities that are lower than they once were, with no word on why."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from risk.judging.evidence import Evidence
from risk.judging.models import REVEALED, AgreedRating, Judgement
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.lines import Line, lines_from

OVERWRITES = ("rating.typed", "rating.cleared", "agreed_rating.recorded", "agreed_rating.withdrawn")


def lowered_without_reason(
    study: Study, criteria: Criteria, evidence: Evidence, lines: list[Line]
) -> Iterator[tuple[Line, float]]:
    """Each with the severity that it was lowered from."""
    severity = next((each for each in criteria.rated if each.key == "S"), None)
    if severity is None:
        return
    sign, column = 1 if severity.riskier == "higher" else -1, criteria.all.index(severity)
    answers = [answer for answer in evidence.answers if answer.criterion == column]
    explained = {
        (*cell, is_agreed)
        for is_agreed, ratings in (
            (True, AgreedRating.objects.all()),
            (False, Judgement.objects.filter(REVEALED)),
        )
        for cell in ratings.filter(criterion=severity)
        .exclude(reason="")
        .values_list("chain", "round__number")
    }

    # The value that a later, lower one would have to explain. A reason starts that afresh.
    peaks: dict[int, float] = {}
    overwritten = _overwritten(study, {"Severity", severity.name})
    for number in sorted({answer.round for answer in answers}):
        earlier = replace(evidence, answers=[x for x in answers if x.round <= number])
        for line in lines_from(earlier, [each.chain for each in lines]):
            state, pk = line.ratings["S"], line.chain.pk
            if state.value is None or state.round != number:
                continue
            known = [sign * x for x in (state.value, *overwritten.pop(pk, []))]
            known += [peaks[pk]] if pk in peaks else []
            peaks[pk] = (
                known[0] if (pk, number, state.basis != "pooled") in explained else max(known)
            )
    for line in lines:
        value = line.ratings["S"].value
        if value is not None and sign * value < peaks.get(line.chain.pk, sign * value):
            yield line, sign * peaks[line.chain.pk]


def _overwritten(study: Study, names: set[str]) -> dict[int, list[float]]:
    """A rating that is typed over leaves its old value in the history alone."""
    values: dict[int, list[float]] = defaultdict(list)
    entries = study.history.filter(action__in=OVERWRITES).order_by("pk")
    for chain, subject, before, after in entries.values_list("chain", "subject", "before", "after"):
        if chain and subject.endswith(tuple(f", {name}" for name in names)):
            old = before.get("value")
            ends = [
                x for x in (old if isinstance(old, list) else [old]) if isinstance(x, int | float)
            ]
            if after.get("reason"):
                values[chain] = []
            elif ends:
                values[chain].append(sum(ends) / len(ends))
    return values
