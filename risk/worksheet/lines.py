"""The worksheet as it is read: chains with the ratings that stand, searched, filtered, sorted."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from methods.core import action_priority, rpn
from methods.core.cells import pool_cells
from methods.core.types import Criterion
from methods.parameters import POOL
from risk.common.errors import InvalidError
from risk.common.folding import folded
from risk.common.numbers import plain
from risk.judging.evidence import Evidence, freeze, standing_ratings
from risk.judging.models import Round
from risk.judging.stored_evidence import stored_evidence
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN, Outline


@dataclass(frozen=True)
class CellState:
    value: float | None = None
    # The lead's typed or agreed rating, as a number or a range; or the measurement.
    typed: Any = None
    basis: str | None = None
    round: int | None = None
    answers: int = 0


@dataclass(frozen=True)
class Line:
    chain: Chain
    ratings: dict[str, CellState]
    rpn: float | None
    high_severity: bool
    # H, M or L, where the Action Priority table applies.
    priority: str | None = None
    criteria: tuple[Criterion, ...] = ()

    def with_ratings(self, values: Mapping[str, Any]) -> "Line":
        """As it would be with these numbers or ranges in place of its own."""
        ratings = self.ratings | {
            key: CellState(sum(value) / 2 if isinstance(value, list) else value, value)
            for key, value in values.items()
        }
        row = np.array([[ratings[each.key].value for each in self.criteria]], float)
        return replace(
            self,
            ratings=ratings,
            rpn=_or_none(rpn.rpns_or_blank(self.criteria, row)[0]),
            priority=action_priority.priorities_or_blank(self.criteria, row)[0],
        )


FILTERS: dict[str, Callable[[Line], bool]] = {
    "unrated": lambda line: any(cell.value is None for cell in line.ratings.values()),
    "high-severity": lambda line: line.high_severity,
    "special": lambda line: bool(line.chain.special_characteristic.strip()),
}


def lines_of(study: Study, criteria: Criteria, chains: Sequence[Chain]) -> list[Line]:
    return lines_from(stored_evidence(study, criteria, chains), criteria, chains)


def before_and_now(
    study: Study, criteria: Criteria, chains: Sequence[Chain]
) -> tuple[list[Line], list[Line]]:
    """The lines without the ratings after action that stand, and the lines as they stand."""
    evidence = stored_evidence(study, criteria, chains)
    now = lines_from(evidence, criteria, chains)
    after_action = {
        n for n, kind in evidence.round_kinds.items() if kind == Round.Kind.AFTER_ACTION
    }
    if not after_action:
        return now, now
    keys = [criterion.key for criterion in criteria.all]
    earlier = [
        x
        for x in evidence.answers
        if x.round not in after_action
        or now[x.item].ratings[keys[x.criterion]].round not in after_action
    ]
    return lines_from(replace(evidence, answers=earlier), criteria, chains), now


def lines_from(evidence: Evidence, criteria: Criteria, chains: Sequence[Chain]) -> list[Line]:
    """By the same path as a ranking with default pooling, so that the two cannot disagree."""
    standing = standing_ratings(evidence)
    frozen = freeze(evidence, standing)
    cells = pool_cells(frozen, POOL.default)
    states: list[dict[str, CellState]] = [
        {c.key: CellState() for c in criteria.all} for _c in chains
    ]
    for item, column, number, basis in frozen["origins"]:
        criterion = criteria.all[column]
        agreed = standing[item, column].agreed if criterion.scale_key else None
        scale = criteria.histories[criterion.scale_key].current if agreed else None
        value = _or_none(cells.values[item, column])
        measured = None if criterion.scale_key else value
        states[item][criterion.key] = CellState(
            value=value,
            typed=scale.value_of(agreed.low, agreed.high) if agreed and scale else measured,
            basis=basis,
            round=number,
            answers=int(cells.answer_counts[item, column]),
        )
    products = [_or_none(x) for x in rpn.rpns_or_blank(cells.criteria, cells.values)]
    priorities = action_priority.priorities_or_blank(cells.criteria, cells.values)
    flags = cells.high_severity()
    return list(map(Line, chains, states, products, flags, priorities, repeat(cells.criteria)))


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


def _or_none(number: float) -> float | None:
    return None if math.isnan(number) else plain(float(number))
