"""What Ctrl+K offers for the text typed so far. A further kind of hit is one more group."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from risk.common.folding import folded
from risk.common.pages import page
from risk.common.users import signed_in
from risk.pages.access import study_page
from risk.pages.help.manual import manual
from risk.pages.navigation import places
from risk.pages.navigation.frame import may_open, site_places
from risk.reuse.chain_finding import find_chains
from risk.studies.access import Right
from risk.studies.models import Member, Study
from risk.studies.services import memberships
from risk.worksheet.models import Chain

MOST_CHARACTERS, MOST_OF_A_KIND = 200, 6


@dataclass(frozen=True)
class Hit:
    label: str
    url: str
    detail: str = ""


@page("GET")
def jump(request: HttpRequest) -> HttpResponse:
    return _reply(request, None)


@study_page(get=Right.READ)
def jump_from_study(request: HttpRequest, member: Member) -> HttpResponse:
    return _reply(request, member.study)


def _reply(request: Any, here: Study | None) -> HttpResponse:
    words = folded(request.GET.get("q", "")[:MOST_CHARACTERS]).split()
    mine = memberships(signed_in(request)).order_by("study__archived", "-study_id")
    others = [member.study for member in mine if member.study != here]
    found = find_chains(([here] if here else []) + others if words else [], words)
    site = site_places(request) + places.FURTHER_ON_SITE
    pages = _study_pages(request, here) if here else []
    pages += [Hit(str(x.label), reverse(x.route)) for x in site]
    chains = (_("Chains"), [_chain(chain, here) for chain in found.chains])
    groups = [
        (_("Pages"), _matching(pages, words)),
        (_("Studies"), _matching(map(_study, others), words)),
        (_("Help"), _matching(_help(), words) if words else []),
    ]
    is_code = found.chains and folded(found.chains[0].code).split() == words
    groups.insert(0 if is_code else 2, chains)
    note = _("Chains were looked for in only %d of your studies. Open a study to search it.")
    return JsonResponse(
        {
            "groups": [{"title": x, "hits": list(map(asdict, hits))} for x, hits in groups if hits],
            "note": note % found.stopped_after if found.stopped_after else "",
        }
    )


def _matching(hits: Iterable[Hit], words: list[str]) -> list[Hit]:
    """Those whose name starts with the text come first."""
    kept = [x for x in hits if all(word in folded(f"{x.label} {x.detail}") for word in words)]
    kept.sort(key=lambda hit: not folded(hit.label).startswith(" ".join(words)))
    return kept[:MOST_OF_A_KIND]


def _study_pages(request: HttpRequest, study: Study) -> list[Hit]:
    groups = [*places.GROUPS.items(), (_("Set-up"), places.SET_UP), *places.FURTHER.items()]
    return [
        Hit(str(place.label), reverse(place.route, args=[study.pk]), str(title))
        for title, group in groups
        for place in group
        if may_open(request, place)
    ]


def _study(study: Study) -> Hit:
    about = filter(None, [study.number, _("Archived") if study.archived else ""])
    return Hit(study.name, reverse("study", args=[study.pk]), " · ".join(about))


def _chain(chain: Chain, here: Study | None) -> Hit:
    about = [chain.study.name if chain.study != here else "", chain.cause, chain.effect]
    return Hit(
        Truncator(f"{chain.code} {chain.failure_mode.name}").chars(120),
        f"{reverse('worksheet', args=[chain.study_id])}?reveal=chain:{chain.pk}",
        " · ".join(Truncator(text).chars(80) for text in about if text),
    )


def _help() -> Iterable[Hit]:
    for topic in manual().values():
        yield Hit(topic.title, topic.url)
        for anchor, heading in topic.sections.items():
            yield Hit(heading, f"{topic.url}#{anchor}", topic.title)
