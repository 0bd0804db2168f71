"""The side bar and the tabs of Set-up, as one person sees them on one page."""

from dataclasses import dataclass
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from risk.pages.navigation.facts import facts_of
from risk.pages.navigation.places import ADMINISTRATION, DETAILS, GROUPS, SET_UP, SITE, Place
from risk.pages.worksheet.kept_view import view_of


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    is_current: bool
    count: str = ""


def site_links(request: Any) -> list[Link]:
    route = request.resolver_match.url_name
    return [Link(str(x.label), reverse(x.route), x.is_at(route)) for x in site_places(request)]


def site_places(request: Any) -> list[Place]:
    return SITE + (ADMINISTRATION if request.user.is_admin else [])


def side_bar(request: Any) -> list[tuple[str, list[Link]]]:
    facts, route = facts_of(request.member.study), request.resolver_match.url_name
    groups = {
        str(title): [
            _link(request, place)
            for place in places
            if not place.needs or getattr(facts, place.needs) or place.is_at(route)
        ]
        for title, places in GROUPS.items()
    }
    tabs = _set_up(request)
    groups[_("Study")].append(Link(_("Set-up"), tabs[0].url, any(x.is_current for x in tabs)))
    return list(groups.items())


def set_up_tabs(request: Any) -> list[Link]:
    """Only on the pages of Set-up."""
    tabs = _set_up(request)
    return tabs if any(tab.is_current for tab in tabs) else []


def _set_up(request: Any) -> list[Link]:
    return [_link(request, place) for place in SET_UP if may_open(request, place)]


def may_open(request: Any, place: Place) -> bool:
    return bool(request.is_lead) if place is DETAILS else request.member.role in place.right.value


def _link(request: Any, place: Place) -> Link:
    url = reverse(place.route, args=[request.member.study_id])
    if place.route == "worksheet" and view_of(request.member).query:
        url += "?kept"
    return Link(str(place.label), url, place.is_at(request.resolver_match.url_name), place.count)
