from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from methods.registry import METHODS
from risk.common.pages import bound, page_of, submit
from risk.controls.classes import classes_in
from risk.pages.access import study_page
from risk.pages.rankings.forms import ComparisonForm, form_options
from risk.rankings import comparisons, services
from risk.rankings.charts import bump_chart
from risk.studies.access import Right
from risk.studies.models import Member


@study_page(get=Right.LEAD, post=Right.LEAD)
def new_comparison(request: HttpRequest, member: Member) -> HttpResponse:
    form = bound(ComparisonForm, request, **form_options(member.study))
    if number := submit(form, lambda data: comparisons.request_comparison(member, form.request())):
        return redirect("comparison", member.study_id, number)
    return render(request, "rankings/compare.html", {"form": form})


@study_page(get=Right.READ)
def comparison(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    rankings = comparisons.rankings_in(member.study, number)
    whole = comparisons.comparison_of(rankings)
    context: dict[str, Any] = whole | {
        "rankings": rankings,
        "finished": sum(each.run.is_finished for each in rankings),
    }
    if result := whole["result"]:
        by_method = {each.run.method: each for each in rankings}
        compared = [by_method[key] for key in result["methods"]]
        results = [(each, services.result_of(each)) for each in compared]
        # Only a ranking's own rows tell whether they stand for chains or for failure modes.
        classes, ranked = classes_in(member.study), {x["code"]: x for x in results[0][1]["rows"]}
        by_code = {
            row["code"]: row | {"special_characteristic": classes.of(ranked.get(row["code"], row))}
            for row in result["rows"]
        }
        context |= {
            "compared": compared,
            "page": page_of(request, list(by_code.values())),
            "disputed": [_extremes(by_code[code]) for code in result["disputed"]],
            "fused_from": [METHODS[key].name for key in result["fused_from"]],
            "bump": bump_chart(result),
            "results": results,
        }
    response = render(request, "rankings/comparison.html", context)
    if "HX-Request" in request.headers and whole["status"] != "running":
        response["HX-Refresh"] = "true"
    return response


def _extremes(row: dict[str, Any]) -> dict[str, Any]:
    ranks = row["ranks"]
    return row | {
        "extremes": [
            (rank, [METHODS[key].name for key in ranks if ranks[key] == rank])
            for rank in (min(ranks.values()), max(ranks.values()))
        ]
    }
