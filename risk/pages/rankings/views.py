from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from methods.parameters import Choice, Weights
from methods.runs import REPUBLISH_AFTER
from risk.common.pages import bound, page_of, submit
from risk.controls.classes import Classes
from risk.pages.access import study_page
from risk.pages.rankings.forms import RankingForm, form_options
from risk.rankings import services
from risk.rankings.models import Ranking
from risk.rankings.screens import MOST_STEP_ROWS as MOST_STEP_ROWS
from risk.rankings.screens import ROWS_TO_A_PAGE, codes_of, screen_of
from risk.studies.access import Right
from risk.studies.models import Member, Study
from risk.worksheet.structure import CHAIN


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
    context = _progress(ranking)
    if ranking.run.status == ranking.run.Status.DONE:
        context |= _result(request, ranking)
    return render(request, "rankings/detail.html", context)


def _progress(ranking: Ranking) -> dict[str, Any]:
    waited = timezone.now() - ranking.run.created_at
    return {"ranking": ranking, "run": ranking.run, "waited_long": waited > REPUBLISH_AFTER}


def _result(request: HttpRequest, ranking: Ranking) -> dict[str, Any]:
    screen = screen_of(ranking, request.GET.dict())
    classes, action_counts = _as_they_are_now(ranking.study, screen["result"])
    result = classes.in_result(screen["result"])
    rows = result["rows"]
    pages = {
        key: Page(result[x["table"]], x["number"], Paginator(range(x["count"]), ROWS_TO_A_PAGE))
        for key, x in screen["pages"].items()
    }
    return (
        screen
        | pages
        | {
            "criteria": [criterion for criterion in result["criteria"] if criterion["used"]],
            "ranks_now": _ranks_now(ranking),
            "action_counts": action_counts,
            "has_spread": any(
                s["low"] != s["high"] for row in rows for s in row["sources"].values()
            ),
            "has_effects": any(row["effect"] for row in rows),
            "has_intervals": bool((result.get("stability") or {}).get("varied")),
            "deepest_rank": max((row.get("rank_high") or 1 for row in rows), default=1),
            "settings": [
                (
                    p.label,
                    p.options.get(str(value), value) if isinstance(p, Choice | Weights) else value,
                )
                for p in ranking.method.parameters
                if (value := result["settings"].get(p.key)) is not None
                and (p.key != "seed" or result.get("stability"))
            ],
        }
    )


def _as_they_are_now(study: Study, shown: dict[str, Any]) -> tuple[Classes, dict[str, int]]:
    """The classes of the page's chains, and how many actions each has."""
    rows = [*shown["rows"], *shown["unranked"]]
    modes = {row["code"] for row in rows if row.get("chain")}
    wanted = Q(code__in=codes_of(rows)) | Q(failure_mode__code__in=modes)
    chains = CHAIN.live(study).filter(wanted).order_by("pk")
    listed = list(chains.values_list(*Classes.COLUMNS).annotate(Count("actions")))
    return Classes(x[:3] for x in listed), {x[0]: x[3] for x in listed}


def _ranks_now(ranking: Ranking) -> dict[str, int]:
    """For a forecast: the ranks by the same method from the same state of the study."""
    if not ranking.planned:
        return {}
    same = services.finished_rankings(ranking.study).filter(
        study_state=ranking.study_state,
        as_of_round=ranking.as_of_round,
        run__method=ranking.run.method,
    )
    present = next((each for each in same if each.run.params == ranking.run.params), None)
    return (
        {row["code"]: row["rank"] for row in services.result_of(present)["rows"]} if present else {}
    )
