"""A study's front page: where do we stand, and what do I do next?"""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from risk.audit.summary import finding_counts
from risk.judging.news import news_for
from risk.next_steps import disputes_in_words, next_step, reviews_in_words
from risk.pages.access import study_page
from risk.pages.overview.bars import bars_of, has_priorities
from risk.rankings.first_rows import first_rows
from risk.rankings.record import list_of_record, stored_list
from risk.ratings.map_cells import risk_map_of
from risk.ratings.rating_counts import rating_counts
from risk.revisions.seven_steps import Step, seven_steps
from risk.revisions.trend import trend_of
from risk.studies.access import Right
from risk.studies.models import Member, Study
from risk.studies.visits import note_visit
from risk.worksheet.header import header_labels
from risk.worksheet.structure import CHAIN

# In a larger study, the cards that read all of it load after the page.
CHAINS_WITH_THE_PAGE = 300
PAGE_OF_STEP = {
    "plan": "team",
    "structure": "tree",
    "functions": "tree",
    "failures": "worksheet",
    "risk": "rounds",
    "optimise": "actions",
    "release": "revisions",
}


@study_page(get=Right.READ)
def overview(request: HttpRequest, member: Member) -> HttpResponse:
    study = member.study
    chain_count, still_open = CHAIN.live(study).count(), rating_counts(study)
    labels = header_labels(study.kind) | {"review_due": _("Next review")}
    context: dict[str, Any] = {"chain_count": chain_count}
    if chain_count > CHAINS_WITH_THE_PAGE:
        context |= {"first": first_rows(stored_list(study)), "is_large": True}
    elif chain_count:
        context |= {"first": first_rows(list_of_record(study)), **_outlook(study)}
    context |= {
        "step": next_step(member, of_record=True),
        "steps": [(step, _page_of(member, step)) for step in seven_steps(study)],
        "disputes": still_open.disputes and disputes_in_words(still_open.disputes),
        "reviews": still_open.to_review and reviews_in_words(still_open.to_review),
        "map": risk_map_of(study),
        "news": news_for(member),
        "details": [(label, x) for name, label in labels.items() if (x := getattr(study, name))],
    }
    note_visit(member)
    return render(request, "studies/overview.html", context)


@study_page(get=Right.READ)
def fix_first(request: HttpRequest, member: Member) -> HttpResponse:
    context = {"first": first_rows(list_of_record(member.study)), "is_poll": True}
    return render(request, "overview/_fix_first.html", context)


@study_page(get=Right.READ)
def outlook(request: HttpRequest, member: Member) -> HttpResponse:
    return render(request, "overview/_outlook.html", _outlook(member.study))


def _outlook(study: Study) -> dict[str, Any]:
    totals, findings = trend_of(study), finding_counts(study)
    return {
        "bars": bars_of(totals),
        "has_priorities": has_priorities(totals),
        "coverage_differs": len({(total.rated, total.chains) for total in totals}) > 1,
        "findings": findings,
        "finding_count": sum(each.count for each in findings),
    }


def _page_of(member: Member, step: Step) -> str:
    route = PAGE_OF_STEP[step.key]
    if step.key == "risk" and not member.study.rounds.filter(number__gt=0).exists():
        route = "worksheet"
    return reverse(route, args=[member.study_id])
