"""The pages on which an expert answers."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from methods.core.types import PRIORITIES
from risk.common.pages import View, page_of
from risk.judging import rounds
from risk.judging.models import Ask, Round
from risk.next_steps import ROUTES, first_route
from risk.pages.access import study_page
from risk.pages.judging.influence_graph import influence_graph
from risk.pages.judging.scoring_sheet import scoring_sheet
from risk.scales.built_in import COMPARISON
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.models import Member
from risk.worksheet.models import Chain
from risk.worksheet.structure import Outline

Context = dict[str, Any]


def sending_to(member: Member, number: int, resource: str) -> Context:
    """Where a page's script sends its answers, and where they wait meanwhile."""
    return {
        "url": reverse(f"api:{resource}", args=[member.study_id, number]),
        "storageKey": f"answers:{member.user_id}:{member.study_id}:{number}:{resource}",
    }


def answer_page(route: str, resource: str) -> Callable[[Callable[..., Context]], View]:
    """A page of an open round that asks for it. Its script sends the answers to `resource`."""

    def decorate(build: Callable[[HttpRequest, Member, Round], Context]) -> View:
        @study_page(get=Right.CONTRIBUTE)
        @wraps(build)
        def view(request: HttpRequest, member: Member, number: int) -> HttpResponse:
            judged, place = rounds.round_of(member.study, number), (member.study_id, number)
            if not judged.is_open:
                messages.info(request, _("Round %(number)d is closed.") % {"number": number})
                return redirect("round", *place)
            routes = list(dict.fromkeys(ROUTES[Ask(ask)] for ask in judged.asks))
            if route not in routes:
                return redirect(first_route(judged), *place)
            context = build(request, member, judged)
            context["sheet"] |= sending_to(member, number, resource)
            later = routes[routes.index(route) + 1 :]
            context |= {"round": judged, "routes": routes, "next_route": later[0] if later else ""}
            is_fragment = request.headers.get("X-Fragment") == "graph" and "graph" in context
            return render(request, f"rounds/{'_graph' if is_fragment else route}.html", context)

        return view

    return decorate


@answer_page("score", "judgements")
def score(request: HttpRequest, member: Member, judged: Round) -> Context:
    listed, sheet = scoring_sheet(member, judged, request.GET.get("page"))
    return {"page": listed, "sheet": sheet}


@answer_page("prioritise", "priorities")
def prioritise(request: HttpRequest, member: Member, judged: Round) -> Context:
    listed = page_of(request, Outline(member.study).in_order(rounds.blind_chains(judged)))
    own = judged.priorities.given_by(member).filter(chain__in=list(listed))
    values = dict(rounds.of_latest_ballot(own).values_list("chain", "value"))
    ballots = rounds.RoundChains(judged, set())
    labels = (_("Low"), _("Medium"), _("High"))
    return {
        "page": listed,
        "rows": [(chain, ballots.ballot(chain).number, values.get(chain.pk)) for chain in listed],
        "choices": list(zip(PRIORITIES, labels, strict=True))[::-1],
        "sheet": {},
    }


@answer_page("order", "orderings")
def order(request: HttpRequest, member: Member, judged: Round) -> Context:
    criteria = Criteria(member.study)
    own: dict[Any, Any] = dict(judged.orderings.given_by(member).values_list("criterion", "items"))
    lists: list[Context] = []
    if Ask.ORDERINGS in judged.asks:
        chains = [
            {"item": chain.code, "name": chain.failure_mode.name, "detail": _detail(chain)}
            for chain in Outline(member.study).in_order(rounds.chains_in(judged))
        ]
        lists += [
            {"criterion": c.key, "name": c.name, "items": chains, "saved": own.get(c.pk)}
            for c in criteria.rated
        ]
    if Ask.WEIGHTS in judged.asks:
        items = [{"item": c.key, "name": c.name, "detail": ""} for c in criteria.all]
        lists.append({"criterion": None, "items": items, "saved": own.get(None)})
    terms = criteria.histories[COMPARISON].current.terms
    words = [term.model_dump(include={"key", "label"}) for term in terms]
    return {"terms": terms, "sheet": {"lists": lists, "terms": words}}


@answer_page("interact", "interactions")
def interact(request: HttpRequest, member: Member, judged: Round) -> Context:
    criteria = Criteria(member.study)
    own = list(judged.interactions.given_by(member))
    terms = {(each.source_id, each.target_id): each.term for each in own}
    return {
        "criteria": criteria.all,
        "matrix": [
            (source, [(target, terms.get((source.pk, target.pk))) for target in criteria.all])
            for source in criteria.all
        ],
        "terms": criteria.histories[COMPARISON].current.terms,
        "graph": influence_graph(criteria, own),
        "sheet": {},
    }


def _detail(chain: Chain) -> str:
    named = _("Chain %(code)s") % {"code": chain.code}
    return " · ".join(filter(None, [named, chain.cause, chain.effect]))
