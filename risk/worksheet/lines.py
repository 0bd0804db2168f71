"""The worksheet as it is read: chains with the ratings that stand, searched, filtered, sorted."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from methods.core.types import Criterion
from risk.common.errors import InvalidError
from risk.common.folding import folded
from risk.judging.evidence import Evidence
from risk.judging.stored_evidence import stored_evidence
from risk.judging.values import CellState as CellState
from risk.judging.values import rated_as, standing_values, without_after_action
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN, Outline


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


FILTERS: dict[str, Callable[[Line], bool]] = {
    "unrated": lambda line: any(cell.value is None for cell in line.ratings.values()),
    "high-severity": lambda line: line.high_severity,
    "special": lambda line: bool(line.chain.special_characteristic.strip()),
}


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


def matching_chains(outline: Outline, criteria: Criteria, query: Mapping[str, str]) -> list[Chain]:
    """Reads `q`, `process`, `show` and `sort`, as the page and the API take them."""
    chains = outline.chains()
    if query.get("process"):
        inside = processes_under(outline, query["process"])
        chains = [chain for chain in chains if chain.failure_mode.process_id in inside]
    if words := folded(query.get("q", "")).split():
        chains = [chain for chain in chains if _holds_all(chain, words)]
    show, sort = query.get("show"), query.get("sort")
    if not show and not sort:
        return chains
    _check_choice("show", show, list(FILTERS))
    _check_choice("sort", sort, ["rpn", *criteria.by_key])
    lines = lines_of(outline.study, criteria, chains)
    if show:
        lines = list(filter(FILTERS[show], lines))
    if sort:
        lines.sort(key=lambda line: _risk(line, sort, criteria), reverse=True)
    return [line.chain for line in lines]


def processes_under(outline: Outline, process_id: str) -> set[int]:
    root = next((pk for pk in outline.by_id if str(pk) == process_id), None)
    return {root, *(process.pk for process, _depth in outline.below(root))} if root else set()


def _risk(line: Line, sort: str, criteria: Criteria) -> float:
    criterion = criteria.by_key.get(sort)
    value = line.ratings[sort].value if criterion else line.rpn
    if value is None:
        return -math.inf
    return -value if criterion and criterion.riskier == "lower" else value


def _check_choice(field: str, value: str | None, choices: list[str]) -> None:
    if value and value not in choices:
        message = _("“%(field)s” must be one of: %(choices)s.")
        raise InvalidError.of(
            field, "invalid", message % {"field": field, "choices": ", ".join(choices)}
        )


def _holds_all(chain: Chain, words: list[str]) -> bool:
    mode = chain.failure_mode
    texts = [chain.code, mode.code, mode.name, mode.process.name, *CHAIN.texts(chain).values()]
    haystack = folded(" ".join(texts))
    return all(word in haystack for word in words)
