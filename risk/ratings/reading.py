"""The one reader of the values that stand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from risk.common.errors import ConflictError
from risk.common.numbers import plain
from risk.common.queries import at_least
from risk.judging.models import Round
from risk.ratings.evidence import Evidence
from risk.ratings.models import StandingRisk, StandingValue
from risk.ratings.rule import without_after_action
from risk.ratings.stored_evidence import stored_evidence
from risk.ratings.values import CellState, Values, or_none, standing_values
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain, Effect

STATE_COLUMNS = ("value", "low", "high", "basis", "round", "answers", "rated_texts", "taken_from")


@dataclass(frozen=True)
class _OfAChain:
    chain: Chain


@dataclass(frozen=True)
class Line(Values, _OfAChain):
    """A chain, and its values."""


def cells_of(study: Study) -> QuerySet[StandingValue]:
    """Those of the chains that are not deleted."""
    return _rows(StandingValue, study).filter(chain__deletion=None)


def risks_of(study: Study) -> QuerySet[StandingRisk]:
    return _rows(StandingRisk, study).filter(chain__deletion=None)


def _rows(model: Any, study: Study) -> QuerySet:
    if study.needs_rebuild:
        message = _("This study's upgrade is not finished. Restart the server to finish it.")
        raise ConflictError.of("", "upgrading", message)
    return model.objects.filter(chain__study=study)


def lines_of(study: Study, criteria: Criteria, chains: Sequence[Chain]) -> list[Line]:
    blank = dict.fromkeys(criteria.by_key, CellState())
    states = {chain.pk: dict(blank) for chain in chains}
    cells = at_least(_rows(StandingValue, study), "chain", states)
    for chain, criterion, *columns in cells.values_list("chain", "criterion", *STATE_COLUMNS):
        # Reads take no lock, so a criterion may have been added since they were read.
        if chain in states and criterion in criteria.by_id:
            states[chain][criteria.by_id[criterion].key] = _state(*columns)
    stored = at_least(_rows(StandingRisk, study), "chain", states)
    risks = {
        chain: (or_none(rpn), severe, priority or None)
        for chain, rpn, severe, priority in stored.values_list(
            "chain", "rpn", "high_severity", "priority"
        )
    }
    scales = criteria.for_methods()
    return [Line(x, states[x.pk], *risks.get(x.pk, (None, False, None)), scales) for x in chains]


def severities_of(study: Study, effects: Sequence[Effect]) -> dict[int, CellState]:
    states = {effect.pk: CellState() for effect in effects}
    cells = at_least(StandingValue.objects.filter(effect__study=study), "effect", states)
    rows = cells.values_list("effect", *STATE_COLUMNS)
    return states | {pk: _state(*columns) for pk, *columns in rows if pk in states}


def _state(*columns: Any) -> CellState:
    value, low, high, basis, number, answers, rated_texts, taken_from = columns
    value, typed = or_none(value), None
    if basis != "pooled" and not taken_from:
        typed = value if low == high else [plain(low), plain(high)]
    return CellState(value, typed, basis, number, answers, bool(rated_texts), taken_from or None)


def before_and_now(
    study: Study, criteria: Criteria, chains: Sequence[Chain]
) -> tuple[list[Line], list[Line]]:
    """The lines as they were before any rating after action, and as they stand."""
    now, first = (
        lines_of(study, criteria, chains),
        study.rounds.filter(kind=Round.Kind.AFTER_ACTION).first(),
    )
    if first is None:
        return now, now
    since = [
        x.chain
        for x in now
        # A severity may have come from another effect before.
        if study.turn or any((y.round or 0) >= first.number for y in x.ratings.values())
    ]
    evidence = stored_evidence(study, criteria, since)
    if (earlier := without_after_action(evidence)) is None:
        return now, now
    before = {x.chain.pk: x for x in lines_from(replace(evidence, answers=earlier), since)}
    return [before.get(line.chain.pk, line) for line in now], now


def lines_from(evidence: Evidence, chains: Sequence[Chain]) -> list[Line]:
    """By the rule itself, for a state other than the present."""
    return [
        Line(x, **vars(values)) for x, values in zip(chains, standing_values(evidence), strict=True)
    ]
