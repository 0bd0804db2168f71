"""The worksheet searched, filtered and sorted."""

import math
from collections.abc import Callable, Mapping

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.common.folding import folded
from risk.ratings.reading import Line, lines_of
from risk.scales.criteria import Criteria
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN, Outline

FILTERS: dict[str, Callable[[Line], bool]] = {
    "unrated": lambda line: any(cell.value is None for cell in line.ratings.values()),
    "high-severity": lambda line: line.high_severity,
    "special": lambda line: bool(line.chain.special_characteristic.strip()),
}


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
