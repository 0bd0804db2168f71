from typing import Any

from django import template
from django.utils.translation import gettext as _

from risk.common import numbers

register = template.Library()


@register.filter
def figure(number: Any, decimals: int = 2) -> str:
    return number if isinstance(number, str) else numbers.figure(number, decimals)


@register.filter
def rating(value: Any) -> str:
    if value is None:
        return _("can't judge")
    return "–".join(map(str, value)) if isinstance(value, list) else str(value)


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
