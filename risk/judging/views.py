from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.forms import HiddenInput
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.common.pages import bound, page_of, submit
from risk.judging import rounds
from risk.judging.forms import NewRoundForm
from risk.judging.judgements import visible_judgements
from risk.judging.models import Round
from risk.judging.progress import progress_of
from risk.judging.scoring_sheet import scoring_sheet
from risk.scales.criteria import Criteria
from risk.studies.access import Right, study_page
from risk.studies.models import Member, Role
from risk.worksheet.models import Chain
from risk.worksheet.structure import Outline


@study_page(get=Right.READ, post=Right.LEAD)
def round_list(request: HttpRequest, member: Member) -> HttpResponse:
    study = member.study
    earlier = list(rounds.team_rounds(study).reverse())
    kind = Round.Kind.FOLLOW_UP if earlier else Round.Kind.INITIAL
    form = bound(NewRoundForm, request, initial={"kind": kind})
    if not earlier:
        form.fields["kind"].widget = HiddenInput()
    if opened := submit(form, lambda data: rounds.open_round(member, data)):
        return redirect("round", study.pk, opened.number)
    context = {
        "rounds": earlier,
        "one_is_open": any(each.is_open for each in earlier),
        "form": form,
        "has_chains": study.chains.filter(deletion=None).exists(),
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
        "criteria": criteria.rated,
        "rows": _answer_rows(member, judged, criteria, list(listed)),
        "also_holds": {
            _("orderings"): judged.orderings.count(),
            _("interactions"): judged.interactions.count(),
            _("priorities"): judged.priorities.count(),
            _("measurements"): judged.measurements.count(),
        },
    }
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
    rounds.close_round(member, number)
    messages.success(request, _("Round %(number)d is closed.") % {"number": number})
    return redirect("rankings", member.study_id)


@study_page(post=Right.LEAD)
def ballot(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    service = rounds.vote_again if "again" in request.POST else rounds.reveal
    service(member, number, {"chains": request.POST.getlist("chain")})
    response = redirect("round", member.study_id, number)
    if request.GET:
        response["Location"] += f"?{request.GET.urlencode()}"
    return response


@study_page(get=Right.CONTRIBUTE)
def score(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    judged = rounds.round_of(member.study, number)
    if not judged.is_open:
        messages.info(request, _("Round %(number)d is closed.") % {"number": number})
        return redirect("round", member.study_id, number)
    listed, sheet = scoring_sheet(member, judged, request.GET.get("page"))
    return render(request, "rounds/score.html", {"round": judged, "page": listed, "sheet": sheet})


def _progress(judged: Round) -> dict[str, Any]:
    everyone = progress_of(judged)
    unfinished = sum(not each.finished for each in everyone)
    return {"round": judged, "progress": everyone, "unfinished": unfinished}


def _answer_rows(
    member: Member, judged: Round, criteria: Criteria, chains: list[Chain]
) -> list[dict[str, Any]]:
    ballots = rounds.RoundChains(judged, set())
    answers = defaultdict(list)
    visible = visible_judgements(member, judged).filter(chain__in=chains).select_related("expert")
    for each in visible.order_by("ballot", "expert__name", "pk"):
        scale = criteria.scales_by_id[each.scale_id].definition
        history = criteria.histories[scale.key]
        answers[each.chain_id, each.criterion_id].append(
            {
                "judgement": each,
                "value": scale.value_of(each.low, each.high),
                "word": scale.term(each.low).label if each.low and each.low == each.high else "",
                "old_version": history.reworded_since(scale.version, each.low, each.high)
                and scale.version,
            }
        )
    return [
        {
            "chain": chain,
            "ballot": ballots.ballot(chain),
            "cells": [(each, answers[chain.pk, each.pk]) for each in criteria.rated],
        }
        for chain in chains
    ]
