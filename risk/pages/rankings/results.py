"""What a page shows of a finished ranking."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Count, Q
from django.http import HttpRequest

from methods.parameters import Choice, Weights
from risk.controls.classes import Classes
from risk.rankings import services
from risk.rankings.models import Ranking
from risk.rankings.record import is_by_method_in_force, list_of_record
from risk.rankings.screens import ROWS_TO_A_PAGE, codes_of, screen_of
from risk.studies.models import Study
from risk.worksheet.structure import CHAIN


def result_context(request: HttpRequest, ranking: Ranking) -> dict[str, Any]:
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
    if present is None and not ranking.outdated and is_by_method_in_force(ranking):
        present = list_of_record(ranking.study, finished=True).current
    return (
        {row["code"]: row["rank"] for row in services.result_of(present)["rows"]} if present else {}
    )
