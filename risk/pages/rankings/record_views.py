"""The list of record, and the ways from it to other methods."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.pages.access import study_page
from risk.pages.rankings.questions import all_questions, questions_for
from risk.pages.rankings.results import result_context
from risk.rankings import services
from risk.rankings.choosing import edit_study_and_method
from risk.rankings.record import RecordList, is_small, list_of_record
from risk.studies.access import Right
from risk.studies.models import Member


@study_page(get=Right.READ, post=Right.LEAD)
def record_list(request: HttpRequest, member: Member) -> HttpResponse:
    if request.method == "POST":
        return _ask(member, request.POST.get("question", ""))
    record = list_of_record(member.study)
    context: dict[str, Any] = {"record": record, "ranking": record.shown, "seen": _seen(record)}
    if record.shown:
        context |= result_context(request, record.shown)
    if member.is_lead and is_small(record.study):
        context["questions"] = questions_for(record.study)
    context["open_round"] = member.study.rounds.filter(is_open=True).first()
    return render(request, "rankings/record.html", context)


@study_page(get=Right.READ)
def record_progress(request: HttpRequest, member: Member) -> HttpResponse:
    """Has the page load again once there is another list to show."""
    record = list_of_record(member.study)
    if record.is_updating and _seen(record) == request.GET.get("seen"):
        context = {"record": record, "seen": _seen(record)}
        return render(request, "rankings/_updating.html", context)
    return HttpResponse(headers={"HX-Refresh": "true"})


@study_page(get=Right.LEAD)
def questions(request: HttpRequest, member: Member) -> HttpResponse:
    return render(request, "rankings/_questions.html", {"questions": questions_for(member.study)})


@study_page(post=Right.LEAD)
def choose_method(request: HttpRequest, member: Member) -> HttpResponse:
    """That of a ranking. With none, the study goes back to the method that suits it."""
    chosen = None
    if given := request.POST.get("ranking"):
        run = services.ranking_of(member.study, int(given[:18]) if given.isdecimal() else 0).run
        chosen = {"method": run.method, "params": run.params}
    edit_study_and_method(member, {"method_of_record": chosen})
    messages.success(request, _("The method of record is saved."))
    return redirect("list", member.study_id)


def _ask(member: Member, key: str) -> HttpResponse:
    question = next((each for each in all_questions(member.study) if each.key == key), None)
    if question is None:
        raise InvalidError.of("question", "invalid", _("There is no such question."))
    ranking = services.request_ranking(member, question.request)
    return redirect("ranking", member.study_id, ranking.pk)


def _seen(record: RecordList) -> str:
    return str(record.shown.pk) if record.shown else ""
