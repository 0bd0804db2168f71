from collections import Counter

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.judging.models import Ask
from risk.judging.rounds import team_rounds
from risk.pages.access import study_page
from risk.ratings.open_points import unsettled_disputes
from risk.studies.access import Right
from risk.studies.models import Member
from risk.studies.services import edit_study
from risk.worksheet.net import mode_links
from risk.worksheet.structure import FAILURE_MODE


@study_page(get=Right.READ)
def main_net(request: HttpRequest, member: Member) -> HttpResponse:
    """The net of the mode with the most links."""
    links = Counter(code for link in mode_links(member.study) for code in link)
    modes = FAILURE_MODE.live(member.study).order_by("pk").values_list("pk", "code")
    if not modes:
        return render(request, "navigation/no_net.html")
    return redirect("net", member.study_id, max(modes, key=lambda mode: links[mode[1]])[0])


@study_page(get=Right.READ)
def agenda(request: HttpRequest, member: Member) -> HttpResponse:
    """That of the latest round with an open dispute, or else of the latest with answers to see."""
    disputed = {each.round for each in unsettled_disputes(member.study)}
    rounds = list(team_rounds(member.study).order_by("-number"))
    rated = [each for each in rounds if Ask.RATINGS in each.asks]
    seen = [x for x in rated if not x.is_open or x.ballots.filter(revealed=True).exists()]
    if chosen := [each for each in rated if each.number in disputed] or seen:
        return redirect("agreement", member.study_id, chosen[0].number)
    open_round = next((each for each in rounds if each.is_open), None)
    return render(request, "navigation/no_agenda.html", {"round": open_round})


@study_page(post=Right.LEAD)
def bring_back(request: HttpRequest, member: Member) -> HttpResponse:
    edit_study(member, {"archived": False})
    messages.success(request, _("The study is back, and can be changed again."))
    return redirect("study", member.study_id)
