import math
from typing import Any

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from methods.parameters import Choice, Weights
from methods.runs import REPUBLISH_AFTER
from risk.actions.services import actions_of
from risk.common.pages import bound, page_of, submit
from risk.rankings import services
from risk.rankings.charts import SeverityByOccurrence, pareto, spreads
from risk.rankings.forms import RankingForm, form_options
from risk.rankings.models import Ranking
from risk.studies.access import Right, study_page
from risk.studies.models import Member

ROWS_TO_A_PAGE = 100
MOST_STEP_ROWS = 200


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
        context |= _result(request, ranking, services.result_of(ranking))
    return render(request, "rankings/detail.html", context)


def _progress(ranking: Ranking) -> dict[str, Any]:
    waited = timezone.now() - ranking.run.created_at
    return {"ranking": ranking, "run": ranking.run, "waited_long": waited > REPUBLISH_AFTER}


def _result(request: HttpRequest, ranking: Ranking, result: dict[str, Any]) -> dict[str, Any]:
    matrix = SeverityByOccurrence(result)
    rows, unranked = result["rows"], result["unranked"]
    severe_count = sum(row["high_severity"] for row in rows)
    cell, only_severe = request.GET.get("cell"), request.GET.get("show") == "high-severity"
    if only_severe:
        rows, unranked = ([r for r in each if r["high_severity"]] for each in (rows, unranked))
    if cell:
        rows, unranked = (
            [row for row in each if matrix.key_of(matrix.place_of(row)) == cell]
            for each in (rows, unranked)
        )
    listed = page_of(request, rows, ROWS_TO_A_PAGE)
    codes = {row.get("chain") or row["code"] for row in listed}
    return {
        "result": result,
        "criteria": [criterion for criterion in result["criteria"] if criterion["used"]],
        "page": listed,
        "unranked": page_of(request, unranked, ROWS_TO_A_PAGE, key="unranked"),
        "ranks_now": _ranks_now(ranking),
        "action_counts": dict(
            actions_of(ranking.study)
            .filter(chain__code__in=codes)
            .order_by()
            .values_list("chain__code")
            .annotate(Count("pk"))
        ),
        "is_filtered": bool(cell or only_severe),
        "severe_count": severe_count,
        "score_decimals": _decimals_needed([row["score"] for row in result["rows"]]),
        "has_spread": any(s["low"] != s["high"] for row in listed for s in row["sources"].values()),
        "has_effects": any(row["effect"] for row in listed),
        "has_priority": any(row.get("priority") for row in result["rows"]),
        "has_certainty": any(row.get("certainty") for row in result["rows"]),
        "has_intervals": bool((result.get("stability") or {}).get("varied")),
        "deepest_rank": max((row.get("rank_high") or 1 for row in listed), default=1),
        "has_rpn": any(row.get("rpn") for row in result["rows"]),
        "spreads": spreads(result["rows"]),
        "settings": [
            (
                p.label,
                p.options.get(str(value), value) if isinstance(p, Choice | Weights) else value,
            )
            for p in ranking.method.parameters
            if (value := result["settings"].get(p.key)) is not None
            and (p.key != "seed" or result.get("stability"))
        ],
        "steps": [_shown_step(step, codes) for step in result["steps"]],
        "pareto": pareto(result["rows"], ranking.method),
        "matrix": matrix.chart(),
    }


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


def _shown_step(step: dict[str, Any], codes: set[str]) -> dict[str, Any]:
    """A table of chains shows those on this page; any other, its first rows."""
    if step.get("per_chain", True):
        return step | {"rows": [row for row in step["rows"] if row and row[0] in codes]}
    return step | {
        "rows": step["rows"][:MOST_STEP_ROWS],
        "more": len(step["rows"][MOST_STEP_ROWS:]),
    }


def _decimals_needed(scores: list[float]) -> int:
    """None for whole numbers, and enough to show four digits of the largest score."""
    largest = max(map(abs, scores), default=0)
    most = max(4, 3 - math.floor(math.log10(largest))) if largest > 1e-100 else 4
    return next(
        (n for n in range(most) if all(round(x, n) == round(x, most) for x in scores)), most
    )
