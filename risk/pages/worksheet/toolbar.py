"""The links that filter and sort the worksheet."""

from dataclasses import dataclass
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from risk.audit.filtering import FILTER_KEYS, ORDER_KEYS, Filtering
from risk.pages.worksheet.columns import Column
from risk.worksheet.structure import SEVERITY


@dataclass(frozen=True)
class Chip:
    name: str
    label: str
    link: str
    is_on: bool
    count: int | None = None


def link(filtering: Filtering, **changes: str) -> str:
    kept = {key: filtering.query.get(key, "") for key in (*FILTER_KEYS, *ORDER_KEYS, "view")}
    return "?" + urlencode({key: x for key, x in (kept | changes).items() if x}, safe=",")


def quick_filters(filtering: Filtering) -> list[Chip]:
    """They combine, and each counts the rows that it shows together with those that are on."""
    shown = filtering.shown
    everything = len(filtering.matching([]))
    chips = [Chip("all", _("All"), link(filtering, show=""), not shown, everything)]
    labels = {"high": _("High"), "no-action": _("No action"), "review": _("To review")}
    if SEVERITY not in filtering.criteria.by_key and "high" not in shown:
        del labels["high"]  # “High 0” would read as good news.
    for name, label in labels.items():
        count = len(filtering.matching([*shown, name]))
        chips.append(Chip(name, label, _toggled(filtering, name), name in shown, count))
    return chips


def further_filters(filtering: Filtering) -> list[Chip]:
    labels = {
        "late": _("With a late action"),
        "unrated": _("Not fully rated"),
        "high-severity": _("High severity"),
        "special": _("With a class"),
    }
    chips = [Chip(x, labels[x], _toggled(filtering, x), x in filtering.shown) for x in labels]
    if filtering.priorities:
        label = _("Priority %s") % ", ".join(filtering.priorities)
        chips.append(Chip("priority", label, link(filtering, priority=""), True))
    if cell := filtering.query.get("cell"):
        severity, _by, occurrence = cell[:20].partition("x")
        label = _("S %(s)s, O %(o)s") % {"s": severity, "o": occurrence}
        chips.append(Chip("cell", label, link(filtering, cell=""), True))
    return chips


def sorting(filtering: Filtering, column: Column) -> dict[str, str]:
    """A heading's link goes from riskiest first, to the reverse, to the order of the processes."""
    key, first = column.key, filtering.riskiest_first(column.key)
    orders = {True: f"-{key}", False: key}
    if filtering.order != key:
        return {"link": link(filtering, sort="", order=orders[first])}
    following = orders[not first] if filtering.descending == first else ""
    way = "descending" if filtering.descending else "ascending"
    return {"link": link(filtering, sort="", order=following), "way": way}


def _toggled(filtering: Filtering, name: str) -> str:
    others = [each for each in filtering.shown if each != name]
    return link(filtering, show=",".join(others if name in filtering.shown else [*others, name]))
