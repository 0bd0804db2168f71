import json
from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from risk.common import numbers
from risk.common.wording import rating_in_words, setting_in_words
from risk.consensus.review import Cell
from risk.judging.names import Names
from risk.pages.help.targets import help_url
from risk.pages.navigation import facts, frame
from risk.studies.models import Expert
from risk.worksheet.words import phrase

register = template.Library()
register.filter("rating", rating_in_words)
register.filter("setting", setting_in_words)
register.filter("facts", facts.facts_of)
register.filter(help_url)
register.filter(frame.side_bar)
register.filter(frame.set_up_tabs)
register.filter(frame.site_links)


@register.filter
def figure(number: Any, decimals: int = 2) -> str:
    return number if isinstance(number, str) else numbers.figure(number, decimals)


@register.filter
def fixed(number: float | None, decimals: int) -> str:
    """For a column whose figures should line up."""
    return "–" if number is None else f"{number:z.{decimals}f}"


@register.filter
def is_figure(value: Any) -> bool:
    return isinstance(value, int | float)


@register.filter
def origin(source: dict[str, Any] | None) -> str:
    """Where a ranking's value came from."""
    if not source:
        return ""
    pooled = ngettext(
        "%(answers)d answer, round %(round)d",
        "Pooled from %(answers)d answers, round %(round)d",
        source["answers"],
    )
    return {
        "pooled": pooled,
        "agreed": _("Agreed, round %(round)d"),
        "typed": _("Typed into the worksheet"),
        "measured": _("Measured"),
        "expected": _("Expected of a planned action"),
        "ordered": _("Orderings of round %(round)d (%(answers)d)"),
    }[source["basis"]] % source


@register.filter
def as_json(value: Any) -> str:
    return json.dumps(value)


@register.filter
def at(mapping: dict[str, Any], key: str) -> Any:
    return mapping.get(key)


@register.simple_tag(takes_context=True)
def page_link(context: template.RequestContext, key: str, number: int) -> str:
    """The present query with another page number."""
    query = context.request.GET.copy()
    query.pop("reveal", None)
    query[key or "page"] = str(number)
    return f"?{query.urlencode()}"


@register.simple_tag(takes_context=True)
def subtab(context: template.RequestContext, label: str, route: str, *others: str) -> str:
    """A tab that switches between the pages of one place. It is current on `others` too."""
    match = context.request.resolver_match
    assert match is not None
    current = "page" if match.url_name in (route, *others) else "false"
    url = reverse(route, args=[match.kwargs["study_id"]])
    return format_html('<a class="tab" href="{}" aria-current="{}">{}</a>', url, current, label)


@register.simple_tag(takes_context=True)
def word(context: template.RequestContext, key: str) -> str:
    """A phrase of worksheet/words.py, as this kind of study says it."""
    request: Any = context.request
    return phrase(request.member.study.kind, key)


@register.filter
def chain_codes(lines: list[Any]) -> str:
    return ", ".join(line.chain.code for line in lines)


@register.filter
def name_of(names: Names, expert: Expert) -> str:
    return names.name(expert)


@register.filter
def bars(cell: Cell) -> list[dict[str, float]]:
    """A cell's distribution, in a drawing 200 wide whose axis is at 48."""
    counts = cell.counts
    slot, unit = 200 / len(counts), 36 / max(*counts, 2)
    return [
        {"value": term.value, "count": count, "height": unit * count, "y": 48 - unit * count}
        | {"x": slot * (i + 0.12), "middle": slot * (i + 0.5), "width": slot * 0.76}
        for i, (term, count) in enumerate(zip(cell.scale.terms, counts, strict=True))
    ]
