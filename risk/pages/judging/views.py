import math
from collections import defaultdict
from operator import attrgetter
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.forms import HiddenInput
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.common.pages import bound, page_of, submit
from risk.judging import rounds
from risk.judging.judgements import visible_judgements
from risk.judging.models import Ask, Round, about
from risk.judging.names import Names
from risk.judging.priorities import visible_priorities
from risk.judging.progress import progress_of
from risk.judging.questions import asked_subjects
from risk.pages.access import study_page
from risk.pages.judging.forms import NewRoundForm
from risk.pages.judging.influence_graph import influence_graph
from risk.rankings.record import list_of_record, ranks_in
from risk.ratings import revealing
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.models import Member, Role, Study
from risk.worksheet.models import Chain
from risk.worksheet.structure import Outline

MOST_TO_TICK = 200


@study_page(get=Right.READ, post=Right.LEAD)
def round_list(request: HttpRequest, member: Member) -> HttpResponse:
    study = member.study
    earlier = list(rounds.team_rounds(study).reverse())
    kind = Round.Kind.FOLLOW_UP if earlier else Round.Kind.INITIAL
    form = bound(
        NewRoundForm,
        request,
        initial={"kind": kind, "asks": request.GET.getlist("ask") or [Ask.RATINGS]},
    )
    if earlier and not earlier[0].by_effect and not study.turn:
        # A follow-up keeps the answers of those who stay silent, so it must ask the same.
        form.initial["severity"] = Round.Severity.BY_CHAIN
    if not study.effects.filter(removed=False).exists():
        form.fields["severity"].widget = HiddenInput()
    if not earlier:
        form.fields["kind"].widget = HiddenInput()
    if opened := submit(form, lambda data: rounds.open_round(member, data)):
        return redirect("round", study.pk, opened.number)
    context = {
        "rounds": earlier,
        "one_is_open": any(each.is_open for each in earlier),
        "form": form,
        "choices": _shortlist_choices(study) if member.is_lead else [],
        "ticked": request.POST.getlist("chain"),
        "has_experts": study.members.filter(role=Role.EXPERT).exists(),
    }
    return render(request, "rounds/list.html", context)


@study_page(get=Right.READ)
def round_detail(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    judged = rounds.round_of(member.study, number)
    criteria = Criteria(member.study)
    listed = page_of(request, Outline(member.study).in_order(rounds.chains_in(judged)), size=50)
    context = _progress(judged) | {
        "page": listed,
        "names": Names(member.study, member.user_id),
        "asks": [Ask(ask).label for ask in judged.asks],
        "criteria": criteria.rated if Ask.RATINGS in judged.asks else [],
        "has_priorities": Ask.PRIORITIES in judged.asks,
        "rows": _answer_rows(member, judged, criteria, list(listed)),
        "orderings": _orderings(member, judged, criteria),
    }
    if Ask.INTERACTIONS in judged.asks:
        visible = judged.interactions.visible_to(member)
        interactions = _by_author(member, visible.select_related("source", "target"))
        interactions.sort(key=lambda each: (each.source.position, each.target.position))
        context["graph"] = influence_graph(criteria, interactions)
        context["interactions"] = [
            (each, criteria.term(each.scale_id, each.term)) for each in interactions if each.term
        ]
    return render(request, "rounds/detail.html", context)


@study_page(get=Right.READ)
def round_progress(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    judged = rounds.round_of(member.study, number)
    response = render(request, "rounds/_progress.html", _progress(judged))
    if not judged.is_open:
        response["HX-Refresh"] = "true"
    return response


@study_page(post=Right.LEAD)
def close_round(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    closed = revealing.close_round(member, number)
    messages.success(request, _("Round %(number)d is closed.") % {"number": number})
    has_panel = closed.judgements.visible_to(member).values("expert").distinct().count() > 1
    return (
        redirect("agreement", member.study_id, number)
        if has_panel
        else redirect("list", member.study_id)
    )


@study_page(post=Right.LEAD)
def ballot(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    service = rounds.vote_again if "again" in request.POST else revealing.reveal
    service(member, number, {f"{x}s": request.POST.getlist(x) for x in ("chain", "effect")})
    response = redirect("round", member.study_id, number)
    if request.GET:
        response["Location"] += f"?{request.GET.urlencode()}"
    return response


def _shortlist_choices(study: Study) -> list[dict[str, Any]]:
    """Chains to tick: those of the list of record in its order, then the others."""
    record = list_of_record(study)
    ranks = ranks_in(record.shown) if record.shown else {}
    chains = sorted(Outline(study).chains(), key=lambda chain: ranks.get(chain.code, math.inf))
    current = ranks if record.current else {}
    return [{"chain": chain, "rank": current.get(chain.code)} for chain in chains[:MOST_TO_TICK]]


def _by_author(member: Member, answers: QuerySet) -> list[Any]:
    """By the name that is shown, so that the order gives no hidden one away."""
    names = Names(member.study, member.user_id)
    return sorted(answers.select_related("expert"), key=lambda each: names.name(each.expert))


def _orderings(member: Member, judged: Round, criteria: Criteria) -> list[Any]:
    visible = judged.orderings.visible_to(member).select_related("expert", "criterion")
    return [
        (each, [(x["item"], criteria.term(each.scale_id, x["term"])) for x in each.items])
        for each in sorted(_by_author(member, visible), key=lambda each: each.criterion_id or 0)
    ]


def _progress(judged: Round) -> dict[str, Any]:
    everyone = progress_of(judged)
    unfinished = sum(not each.finished for each in everyone)
    return {"round": judged, "progress": everyone, "unfinished": unfinished}


def _answer_rows(
    member: Member, judged: Round, criteria: Criteria, chains: list[Chain]
) -> list[dict[str, Any]]:
    ballots, answers = rounds.RoundChains(judged, set()), defaultdict(list)
    subjects = [each.subject for each, _revealed in asked_subjects(judged, chains, [])]
    visible = visible_judgements(member, judged).filter(about(subjects)).select_related("expert")
    for each in sorted(_by_author(member, visible), key=attrgetter("ballot")):
        scale = criteria.scales_by_id[each.scale_id].definition
        history = criteria.histories[scale.key]
        answers[each.ids, each.criterion_id].append(
            {
                "judgement": each,
                "value": scale.value_of(each.low, each.high),
                "word": scale.term(each.low).label if each.low and each.low == each.high else "",
                "old_version": history.reworded_since(scale.version, each.low, each.high)
                and scale.version,
            }
        )
    priorities: dict[Any, list[Any]] = defaultdict(list)
    given = visible_priorities(member, judged).filter(chain__in=chains).select_related("expert")
    for priority in sorted(_by_author(member, given), key=attrgetter("ballot")):
        priorities[priority.chain_id, None].append(priority)
    return [
        {
            "chain": chain,
            "is_effect": not isinstance(chain, Chain),
            "priorities": priorities[chain.ids],
            "ballot": ballots.ballot(chain),
            "cells": [
                (each, answers[chain.ids, each.pk])
                for each in criteria.rated
                if Ask.RATINGS in judged.asks
            ],
        }
        for chain in subjects
    ]
