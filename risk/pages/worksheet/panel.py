"""The side panel: all that is known of the active chain."""

from collections import Counter
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from risk.actions.as_control import can_become_control
from risk.actions.services import may_edit
from risk.consensus.review import Cell, Review
from risk.controls.plan import line_of
from risk.judging.history import history_for
from risk.judging.names import Names
from risk.judging.rounds import team_rounds
from risk.pages.access import study_page
from risk.pages.differences import custom_column_names, differences, in_words
from risk.pages.worksheet.rows import actions_with_results
from risk.rankings.record import rank_of
from risk.ratings.open_points import ratings_to_review, to_review
from risk.ratings.reading import Line
from risk.ratings.rewording import what_was_rated
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.models import Member
from risk.worksheet.structure import CHAIN

ENTRIES_SHOWN = 5
# The drawing of a scale is this wide, and a stack of answers no higher than this.
WIDTH, STACK_HEIGHT, DOT = 150, 21, 7


@study_page(get=Right.READ)
def panel(request: HttpRequest, member: Member, row_id: int) -> HttpResponse:
    study = member.study
    chain, criteria = CHAIN.get(study, row_id), Criteria(study)
    [(line, actions)] = actions_with_results(study, criteria, [chain])
    marked = ratings_to_review(to_review(study).filter(chain=chain))
    names = custom_column_names(study)
    context = {
        "chain": chain,
        "line": line,
        "rank": rank_of(study, chain.code),
        "naming_chain": {"chain": chain.code},
        "confirmations": {
            key: [{"chain": chain.code, "criterion": key, "text_version": chain.text_version}]
            for key in criteria.by_key
        },
        "back": f"{reverse('worksheet', args=[study.pk])}?reveal=chain:{chain.pk}",
        "ratings": _ratings(member, criteria, line),
        "names": Names(study, member.user_id),
        "to_review": [(each, what_was_rated(each.rated_texts or {})) for each in marked],
        "actions": [
            (x, result, may_edit(member, x) and not study.archived, can_become_control(x))
            for x, result in actions
        ],
        "team": study.members.filter(user__is_active=True).select_related("user").order_by("pk"),
        "plan": line_of(study, chain),
        "entries": [
            (entry, in_words(entry.action), differences(entry.before, entry.after, names))
            for entry in history_for(member, chain.code)[:ENTRIES_SHOWN]
        ],
    }
    return render(request, "worksheet/_panel.html", context)


def _ratings(member: Member, criteria: Criteria, line: Line) -> list[dict[str, Any]]:
    """Each criterion's value, with the revealed answers behind it."""
    latest = team_rounds(member.study).last()
    cells = Review(latest, [line.chain]).standing_cells() if latest else []
    by_place = {(cell.criterion.key, cell.effect and cell.effect.code): cell for cell in cells}
    ratings = []
    for criterion in criteria.all:
        state = line.ratings[criterion.key]
        cell = by_place.get((criterion.key, state.taken_from))
        ratings.append(
            {"criterion": criterion, "state": state, "cell": cell, "dots": cell and _dots(cell)}
        )
    return ratings


def _dots(cell: Cell) -> list[dict[str, Any]]:
    """One for each answer. Equal ones are stacked, and a range is at its middle."""
    low, high = cell.scale.terms[0].value, cell.scale.terms[-1].value
    tallest = max(Counter(vote.middle for vote in cell.rated).values(), default=1)
    step, below, dots = min(DOT, STACK_HEIGHT / tallest), Counter[float](), []
    for vote in cell.rated:
        x = WIDTH * (vote.middle - low) / (high - low)
        dots.append({"vote": vote, "x": x, "y": STACK_HEIGHT - step * below[vote.middle]})
        below[vote.middle] += 1
    return dots
