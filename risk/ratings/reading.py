"""The one reader of the values that stand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.utils.translation import gettext as _

from methods.core.types import TOLERANCE, Criterion
from methods.stability import TOP
from risk.common.errors import ConflictError
from risk.common.numbers import plain
from risk.common.queries import at_least
from risk.judging.models import Round
from risk.ratings import warnings
from risk.ratings.disputes import straddles_the_top
from risk.ratings.evidence import Evidence
from risk.ratings.models import StandingRisk, StandingValue
from risk.ratings.rule import without_after_action
from risk.ratings.stored_evidence import stored_evidence
from risk.ratings.values import CellState, Values, or_none, standing_values
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain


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
    columns = ("chain", "criterion", "value", "low", "high", "basis", "round", "answers")
    cells = at_least(_rows(StandingValue, study), "chain", states).values_list(
        *columns, "rated_texts"
    )
    for chain, criterion, value, low, high, basis, number, answers, rated_texts in cells:
        # Reads take no lock, so a criterion may have been added since they were read.
        if chain in states and criterion in criteria.by_id:
            value = or_none(value)
            typed = (
                None if basis == "pooled" else value if low == high else [plain(low), plain(high)]
            )
            state = CellState(value, typed, basis, number, answers, bool(rated_texts))
            states[chain][criteria.by_id[criterion].key] = state
    stored = at_least(_rows(StandingRisk, study), "chain", states)
    risks = {
        chain: (or_none(rpn), severe, priority or None)
        for chain, rpn, severe, priority in stored.values_list(
            "chain", "rpn", "high_severity", "priority"
        )
    }
    scales = tuple(Criterion.from_json(each.frozen()) for each in criteria.facts)
    return [Line(x, states[x.pk], *risks.get(x.pk, (None, False, None)), scales) for x in chains]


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
        x.chain for x in now if any((y.round or 0) >= first.number for y in x.ratings.values())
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


def to_review(study: Study) -> QuerySet[StandingValue]:
    return _named(cells_of(study).filter(rated_texts__isnull=False))


def unsettled_disputes(study: Study) -> list[StandingValue]:
    """Those that could change the outcome, whichever round they come from."""
    rpns = risks_of(study).filter(rpn__isnull=False).values_list("rpn", flat=True)
    highest: list[Any] = list(rpns.order_by("-rpn")[: TOP + 1])
    candidates = Q(disputed=True)
    if len(highest) > TOP:
        candidates |= Q(rpn_low__lt=highest[TOP - 1], rpn_high__gte=highest[TOP] * (1 - TOLERANCE))
    own_rpn = Subquery(rpns.filter(chain=OuterRef("chain")))
    cells: Any = _named(cells_of(study).filter(candidates)).annotate(rpn=own_rpn)
    return [
        x for x in cells if x.disputed or straddles_the_top((x.rpn_low, x.rpn_high), x.rpn, highest)
    ]


def open_warnings(study: Study) -> list[str]:
    """What a ranking would say of disputes and reviews, for a study that may have none."""
    disputes = unsettled_disputes(study)
    return [
        warning
        for text, cells in (
            (warnings.DISPUTED, [x for x in disputes if x.basis == "pooled"]),
            (warnings.CONTESTED, [x for x in disputes if x.basis != "pooled"]),
            (warnings.TO_REVIEW, to_review(study)),
        )
        for warning in warnings.about_cells(text, ((x.chain.code, x.criterion.key) for x in cells))
    ]


def _named(cells: QuerySet[StandingValue]) -> QuerySet[StandingValue]:
    named = cells.select_related("chain__failure_mode", "criterion")
    return named.order_by("chain", "criterion__position")
