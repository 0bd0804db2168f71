"""The worksheet as it is read: chains with the ratings that stand, searched, filtered, sorted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from methods.core.types import Criterion
from risk.ratings.evidence import Evidence
from risk.ratings.rule import without_after_action
from risk.ratings.stored_evidence import stored_evidence
from risk.ratings.values import CellState as CellState
from risk.ratings.values import rated_as, standing_values
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain


@dataclass(frozen=True)
class Line:
    """A chain with its `Values`."""

    chain: Chain
    ratings: dict[str, CellState]
    rpn: float | None
    high_severity: bool
    priority: str | None = None
    criteria: tuple[Criterion, ...] = ()

    def with_ratings(self, values: Mapping[str, Any]) -> "Line":
        line: Line = rated_as(self, values)
        return line


def lines_of(study: Study, criteria: Criteria, chains: Sequence[Chain]) -> list[Line]:
    return lines_from(stored_evidence(study, criteria, chains), chains)


def before_and_now(
    study: Study, criteria: Criteria, chains: Sequence[Chain]
) -> tuple[list[Line], list[Line]]:
    """The lines as they were before any rating after action, and as they stand."""
    evidence = stored_evidence(study, criteria, chains)
    now = lines_from(evidence, chains)
    earlier = without_after_action(evidence)
    return now if earlier is None else lines_from(replace(evidence, answers=earlier), chains), now


def lines_from(evidence: Evidence, chains: Sequence[Chain]) -> list[Line]:
    return [
        Line(x, **vars(values)) for x, values in zip(chains, standing_values(evidence), strict=True)
    ]
