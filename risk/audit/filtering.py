"""The worksheet searched, filtered and sorted, alike for the page and the API."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _

from methods.core.action_priority import CLASSES
from risk.actions.services import actions_of
from risk.audit.findings import answered_chains, is_high
from risk.common.errors import InvalidError
from risk.common.folding import folded
from risk.ratings.open_points import to_review
from risk.ratings.reading import cells_of, risks_of
from risk.ratings.risk_map import place_key, places_on_map
from risk.scales.criteria import Criteria
from risk.worksheet.structure import CHAIN, Outline

FILTER_NAMES = ["unrated", "high-severity", "special", "review", "high", "no-action", "late"]
FILTER_KEYS = ("q", "process", "show", "priority", "cell")
ORDER_KEYS = ("order", "sort")
SEARCHED = ("code", "failure_mode__code", "failure_mode__name", *CHAIN.text_fields)
ANY_PRIORITY = list(CLASSES[::-1])


class Filtering:
    """It reads ids and figures alone, so that only the chains that are shown need to be read."""

    def __init__(self, outline: Outline, criteria: Criteria, query: Mapping[str, str]) -> None:
        self.outline, self.study = outline, outline.study
        self.criteria, self.query = criteria, query
        self.shown = _listed(query, "show", FILTER_NAMES)
        self.priorities = _listed(query, "priority", ANY_PRIORITY)
        self.order, self.descending = self._order()
        self._ids: dict[str, set[int]] = {}

    def chain_ids(self) -> list[int]:
        kept = self.matching(self.shown)
        ids = [pk for _process, (pk,) in self.outline.chain_values("pk") if pk in kept]
        if not self.order:
            return ids
        values = self._values()
        rated = sorted(
            filter(values.__contains__, ids), key=values.__getitem__, reverse=self.descending
        )
        # A blank is not the lowest risk, so it comes last either way.
        return rated + [pk for pk in ids if pk not in values]

    def matching(self, shown: list[str]) -> set[int]:
        """With these in place of the query's own `show`."""
        for name in set(shown) - self._ids.keys():
            self._ids[name] = self._named(name)
        return self._before_show.intersection(*(self._ids[name] for name in shown))

    def riskiest_first(self, key: str) -> bool:
        """Whether that is the descending order."""
        return key not in self.criteria.by_key or self.criteria.by_key[key].riskier == "higher"

    @cached_property
    def _before_show(self) -> set[int]:
        rows = CHAIN.live(self.study).values_list("pk", "failure_mode__process", "work_element")
        if process := self.query.get("process"):
            inside = processes_under(self.outline, process)
            ids = {pk for pk, *places in rows if inside.intersection(places)}
        else:
            ids = set(rows.values_list("pk", flat=True))
        if words := folded(self.query.get("q", "")).split():
            ids &= self._holding(words)
        if self.priorities:
            ids &= {x.chain for x in self._risks if x.priority in self.priorities}
        if cell := self.query.get("cell"):
            places = places_on_map(self.study, self.criteria)
            ids &= {pk for pk, place in places.items() if place_key(place) == cell}
        return ids

    @cached_property
    def _risks(self) -> list[Any]:
        columns = ("chain", "rpn", "priority", "high_severity")
        return list(risks_of(self.study).values_list(*columns, named=True))

    def _named(self, name: str) -> set[int]:
        study = self.study
        finders: dict[str, Callable[[], set[int]]] = {
            "high": lambda: {x.chain for x in self._risks if is_high(x)},
            "high-severity": lambda: {x.chain for x in self._risks if x.high_severity},
            "review": lambda: _chains_of(to_review(study)),
            "late": lambda: _chains_of(actions_of(study, "overdue")),
            "no-action": lambda: self._before_show - answered_chains(study),
            "unrated": self._unrated,
            "special": self._special,
        }
        return finders[name]()

    def _unrated(self) -> set[int]:
        filled = cells_of(self.study).filter(value__isnull=False).values_list("chain")
        counts = dict(filled.annotate(Count("pk")))
        return {pk for pk in self._before_show if counts.get(pk, 0) < len(self.criteria.all)}

    def _special(self) -> set[int]:
        classes = CHAIN.live(self.study).values_list("pk", "special_characteristic")
        return {pk for pk, text in classes if text.strip()}

    def _holding(self, words: list[str]) -> set[int]:
        found = set()
        for process, values in self.outline.chain_values("pk", "work_element", "custom", *SEARCHED):
            pk, element, custom, *texts = values
            places = filter(None, (process, self.outline.by_id.get(element)))
            haystack = folded(" ".join([*texts, *custom.values(), *(x.name for x in places)]))
            if all(word in haystack for word in words):
                found.add(pk)
        return found

    def _order(self) -> tuple[str, bool]:
        order, sort = self.query.get("order", ""), self.query.get("sort", "")
        keys = list(dict.fromkeys(["rpn", "priority", *self.criteria.by_key]))
        _check_choice("sort", sort, keys)
        if order not in keys and order[:1] == "-" and order[1:] in keys:
            return order[1:], True
        _check_choice("order", order, keys)
        return (order, False) if order else (sort, self.riskiest_first(sort))

    def _values(self) -> dict[int, Any]:
        if self.order in self.criteria.by_key:
            return self._ratings(self.order)
        if self.order == "rpn":
            return {x.chain: x.rpn for x in self._risks if x.rpn is not None}
        # Within a priority as the method does it: by severity, occurrence and detection.
        keys = [key for key in "SOD" if key in self.criteria.by_key]
        ratings = [(1 if self.riskiest_first(key) else -1, self._ratings(key)) for key in keys]
        return {
            x.chain: (CLASSES.index(x.priority), *(sign * y.get(x.chain, 0) for sign, y in ratings))
            for x in self._risks
            if x.priority
        }

    def _ratings(self, key: str) -> dict[int, Any]:
        cells = cells_of(self.study).filter(criterion=self.criteria.by_key[key])
        return dict(cells.exclude(value=None).values_list("chain", "value"))


def processes_under(outline: Outline, process_id: str) -> set[int]:
    root = next((pk for pk in outline.by_id if str(pk) == process_id), None)
    return {root, *(process.pk for process, _depth in outline.below(root))} if root else set()


def _chains_of(rows: QuerySet) -> set[int]:
    return set(rows.order_by().values_list("chain", flat=True))


def _listed(query: Mapping[str, str], field: str, choices: list[str]) -> list[str]:
    names = [name for name in query.get(field, "").split(",") if name]
    for name in names:
        _check_choice(field, name, choices)
    return names


def _check_choice(field: str, value: str, choices: list[str]) -> None:
    if value and value not in choices:
        message = _("“%(field)s” must be one of: %(choices)s.")
        raise InvalidError.of(
            field, "invalid", message % {"field": field, "choices": ", ".join(choices)}
        )
