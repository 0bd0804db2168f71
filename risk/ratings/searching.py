"""The worksheet searched, filtered and sorted."""

import math
from collections.abc import Mapping
from typing import Any

from django.db.models import Count
from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.common.folding import folded
from risk.ratings.open_points import to_review
from risk.ratings.reading import cells_of, risks_of
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN, Outline

FILTER_NAMES = ["unrated", "high-severity", "special", "review"]


def matching_chains(outline: Outline, criteria: Criteria, query: Mapping[str, str]) -> list[Chain]:
    """Reads `q`, `process`, `show` and `sort`, as the page and the API take them."""
    chains = outline.chains()
    if query.get("process"):
        inside = processes_under(outline, query["process"])
        chains = [x for x in chains if {x.failure_mode.process_id, x.work_element_id} & inside]
    if words := folded(query.get("q", "")).split():
        chains = [chain for chain in chains if _holds_all(outline, chain, words)]
    show, sort = query.get("show"), query.get("sort")
    _check_choice("show", show, FILTER_NAMES)
    _check_choice("sort", sort, ["rpn", *criteria.by_key])
    if show:
        chains = _shown(outline.study, criteria, chains, show)
    if sort:
        riskiest_first = _riskiness(outline.study, criteria, sort)
        chains.sort(key=lambda chain: riskiest_first.get(chain.pk, -math.inf), reverse=True)
    return chains


def _shown(study: Study, criteria: Criteria, chains: list[Chain], show: str) -> list[Chain]:
    if show == "special":
        return [chain for chain in chains if chain.special_characteristic.strip()]
    if show == "unrated":
        filled = cells_of(study).filter(value__isnull=False).values_list("chain")
        counts = dict(filled.annotate(Count("pk")))
        return [chain for chain in chains if counts.get(chain.pk, 0) < len(criteria.all)]
    rows = to_review(study) if show == "review" else risks_of(study).filter(high_severity=True)
    ids = set(rows.values_list("chain", flat=True))
    return [chain for chain in chains if chain.pk in ids]


def _riskiness(study: Study, criteria: Criteria, sort: str) -> dict[int, float]:
    criterion = criteria.by_key.get(sort)
    values: Any = risks_of(study).values_list("chain", "rpn")
    if criterion:
        values = cells_of(study).filter(criterion=criterion).values_list("chain", "value")
    sign = -1 if criterion and criterion.riskier == "lower" else 1
    return {chain: sign * value for chain, value in values if value is not None}


def processes_under(outline: Outline, process_id: str) -> set[int]:
    root = next((pk for pk in outline.by_id if str(pk) == process_id), None)
    return {root, *(process.pk for process, _depth in outline.below(root))} if root else set()


def _check_choice(field: str, value: str | None, choices: list[str]) -> None:
    if value and value not in choices:
        message = _("“%(field)s” must be one of: %(choices)s.")
        raise InvalidError.of(
            field, "invalid", message % {"field": field, "choices": ", ".join(choices)}
        )


def _holds_all(outline: Outline, chain: Chain, words: list[str]) -> bool:
    mode = chain.failure_mode
    texts = [chain.code, mode.code, mode.name, mode.process.name, *CHAIN.texts(chain).values()]
    if element := outline.by_id.get(chain.work_element_id or 0):
        texts.append(element.name)
    haystack = folded(" ".join(texts))
    return all(word in haystack for word in words)
