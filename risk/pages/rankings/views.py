from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from methods.runs import REPUBLISH_AFTER
from risk.common.pages import bound, page_of, submit
from risk.pages.access import study_page
from risk.pages.rankings.forms import RankingForm, form_options
from risk.pages.rankings.results import result_context
from risk.rankings import services
from risk.rankings.models import Ranking
from risk.rankings.record import is_by_method_in_force
from risk.rankings.screens import MOST_STEP_ROWS as MOST_STEP_ROWS
from risk.rankings.screens import ROWS_TO_A_PAGE as ROWS_TO_A_PAGE
from risk.studies.access import Right
from risk.studies.models import Member


@study_page(get=Right.READ, post=Right.LEAD)
def ranking_list(request: HttpRequest, member: Member) -> HttpResponse:
    study = member.study
    form = bound(RankingForm, request, **form_options(study)) if member.is_lead else None
    if form is not None and (
        ranking := submit(form, lambda _: services.request_ranking(member, form.request()))
    ):
        return redirect("ranking", study.pk, ranking.pk)
    context = {
        "form": form,
        "page": page_of(request, services.rankings_of(study), size=30),
        "open_round": study.rounds.filter(is_open=True).first(),
    }
    return render(request, "rankings/list.html", context)


@study_page(get=Right.READ)
def ranking_progress(request: HttpRequest, member: Member, ranking_id: int) -> HttpResponse:
    ranking = services.ranking_of(member.study, ranking_id)
    response = render(request, "rankings/_progress.html", _progress(ranking))
    if ranking.run.is_finished:
        response["HX-Refresh"] = "true"
    return response


@study_page(get=Right.READ)
def ranking_detail(request: HttpRequest, member: Member, ranking_id: int) -> HttpResponse:
    ranking = services.ranking_of(member.study, ranking_id)
    if ranking.automatic and not ranking.outdated and is_by_method_in_force(ranking):
        return redirect("list", member.study_id)
    by_method = {"method": ranking.run.method, "params": ranking.run.params}
    context = _progress(ranking) | {"is_chosen": member.study.method_of_record == by_method}
    if ranking.run.status == ranking.run.Status.DONE:
        context |= result_context(request, ranking)
    return render(request, "rankings/detail.html", context)


def _progress(ranking: Ranking) -> dict[str, Any]:
    waited = timezone.now() - ranking.run.created_at
    return {"ranking": ranking, "run": ranking.run, "waited_long": waited > REPUBLISH_AFTER}
