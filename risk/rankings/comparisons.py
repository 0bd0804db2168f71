"""Several methods run on one frozen input. A comparison is the rankings that share its number."""

from typing import Any

from django.db.models import Max
from django.utils.translation import gettext as _

from methods.comparing import compare
from methods.planning import shared_params
from risk.common.errors import found
from risk.common.shapes import parse
from risk.rankings import services
from risk.rankings.models import Ranking
from risk.rankings.shapes import NewComparison
from risk.studies.access import Right, require
from risk.studies.models import Member, Study


def request_comparison(member: Member, data: Any) -> int:
    require(member, Right.LEAD)
    given = parse(NewComparison, data)
    with services.changing_with_input(member, given.round) as (change, frozen):
        study = change.study
        number = (study.rankings.aggregate(last=Max("comparison"))["last"] or 0) + 1
        with services.method_refusals_as_invalid():
            for key, params in shared_params(frozen, given.methods, given.params or {}).items():
                services.start_ranking(change, frozen, key, params, given.round, number)
        change.record("comparison.requested", f"#{number}", after=given.given())
        return number


def comparison_numbers(study: Study) -> list[int | None]:
    numbers = study.rankings.exclude(comparison=None).values_list("comparison", flat=True)
    return list(numbers.distinct().order_by("-comparison"))


def rankings_in(study: Study, number: int) -> list[Ranking]:
    rankings = list(services.rankings_of(study).filter(comparison=number).reverse())
    return found(rankings or None, _("There is no such comparison."))


def comparison_of(rankings: list[Ranking]) -> dict[str, Any]:
    """Its result leaves out the methods that failed, and is null until all have finished."""
    finished = all(each.run.is_finished for each in rankings)
    done = [each for each in rankings if finished and each.run.status == each.run.Status.DONE]
    results = {each.run.method: services.result_of(each) for each in done}
    return {
        "number": rankings[0].comparison,
        "status": "done" if len(results) > 1 else "failed" if finished else "running",
        "rankings": [services.summary_of(each) for each in rankings],
        "result": compare(results) if len(results) > 1 else None,
    }
