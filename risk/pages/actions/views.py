from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.actions import as_control, outcomes, services
from risk.actions.models import Action
from risk.common.errors import found
from risk.common.pages import bound, page, page_of, submit
from risk.common.users import signed_in
from risk.pages.access import study_page
from risk.pages.actions.forms import AchievedForm, ActionForm, AsControlForm
from risk.rankings.services import request_forecast
from risk.ratings.reading import Line, lines_of
from risk.scales.criteria import Criteria
from risk.studies.access import Right, require
from risk.studies.models import Member
from risk.worksheet.structure import CHAIN


def _line(member: Member, code: str) -> Line:
    chains = CHAIN.live(member.study).filter(code=code).select_related("failure_mode__process")
    chain = found(chains.first(), _("The study has no chain “%(code)s”.") % {"code": code[:64]})
    return lines_of(member.study, Criteria(member.study), [chain])[0]


@page("GET")
def my_actions(request: HttpRequest) -> HttpResponse:
    listed = page_of(request, services.own_actions(signed_in(request)))
    return render(request, "actions/mine.html", {"page": listed})


@study_page(get=Right.READ)
def action_list(request: HttpRequest, member: Member) -> HttpResponse:
    show, chain = request.GET.get("show", ""), request.GET.get("chain", "").strip()
    context = {
        "page": page_of(request, services.actions_of(member.study, show, chain)),
        "filters": [
            ("", _("All")),
            ("pending", _("Still to do")),
            ("overdue", _("Overdue")),
            *Action.Status.choices,
        ],
        "show": show,
        "chain": chain,
        "awaiting": len({action.chain_id for action in outcomes.awaiting_rating(member.study)}),
    }
    return render(request, "actions/list.html", context)


@study_page(get=Right.CONTRIBUTE, post=Right.CONTRIBUTE)
def new_action(request: HttpRequest, member: Member) -> HttpResponse:
    code = request.GET.get("chain", "").strip()
    if not code:
        return redirect("actions", member.study_id)
    line = _line(member, code)
    form = bound(ActionForm, request, member=member, line=line, action=None)
    if submit(form, lambda _data: services.add_action(member, form.request() | {"chain": code})):
        messages.success(request, _("The action is added to chain %s.") % code)
        back = request.GET.get("ranking", "")
        if back.isdecimal() and len(back) < 18:
            return redirect("ranking", member.study_id, int(back))
        return redirect("actions", member.study_id)
    return render(request, "actions/form.html", {"form": form, "line": line, "chain": line.chain})


@study_page(get=Right.READ, post=Right.READ)
def edit_action(request: HttpRequest, member: Member, action_id: int) -> HttpResponse:
    action = services.action_of(member.study, action_id)
    if not services.may_edit(member, action):
        require(member, Right.CONTRIBUTE)
    if "remove" in request.POST:
        services.remove_action(member, action_id)
        messages.success(request, _("The action is removed. The history keeps it."))
        return redirect("actions", member.study_id)
    line = _line(member, action.chain.code)
    form = bound(ActionForm, request, member=member, line=line, action=action)
    if saved := submit(form, lambda _data: services.edit_action(member, action_id, form.request())):
        messages.success(request, _("The action is saved."))
        if saved.status != action.status and _is_on_offer(member, saved):
            return redirect("adopt-action", member.study_id, action_id)
        return redirect("actions", member.study_id)
    context: dict[str, Any] = {"form": form, "line": line, "chain": line.chain, "action": action}
    context["offers_control"] = _is_on_offer(member, action)
    return render(request, "actions/form.html", context)


def _is_on_offer(member: Member, action: Action) -> bool:
    return member.contributes and as_control.can_become_control(action)


@study_page(get=Right.CONTRIBUTE, post=Right.CONTRIBUTE)
def make_control(request: HttpRequest, member: Member, action_id: int) -> HttpResponse:
    action = services.action_of(member.study, action_id)
    if request.method != "POST" and not as_control.can_become_control(action):
        return redirect("action", member.study_id, action_id)
    form, line = bound(AsControlForm, request, action=action), _line(member, action.chain.code)
    if submit(form, lambda data: as_control.make_control(member, action_id, data)):
        messages.success(request, _("The action is now a control of chain %s.") % line.chain.code)
        return redirect("actions", member.study_id)
    context = {"form": form, "line": line, "chain": line.chain, "action": action}
    return render(request, "actions/as_control.html", context)


@study_page(get=Right.LEAD, post=Right.LEAD)
def enter_achieved(request: HttpRequest, member: Member, row_id: int) -> HttpResponse:
    line = _line(member, CHAIN.get(member.study, row_id).code)
    form = bound(AchievedForm, request, criteria=Criteria(member.study), line=line)
    if submit(form, lambda _data: services.enter_achieved(member, form.request())):
        messages.success(request, _("The ratings are saved, and the earlier ones stay on record."))
        return redirect("outcomes", member.study_id)
    actions = services.actions_of(member.study, chain=line.chain.code)
    context = {"form": form, "line": line, "chain": line.chain, "page": page_of(request, actions)}
    return render(request, "actions/achieved.html", context)


@study_page(post=Right.LEAD)
def after_action_round(request: HttpRequest, member: Member) -> HttpResponse:
    return redirect("round", member.study_id, services.open_after_action_round(member).number)


@study_page(post=Right.LEAD)
def forecast(request: HttpRequest, member: Member) -> HttpResponse:
    return redirect("ranking", member.study_id, request_forecast(member).pk)


@study_page(get=Right.READ)
def outcome_list(request: HttpRequest, member: Member) -> HttpResponse:
    points = outcomes.risk_over_time(member.study)
    context: dict[str, Any] = {
        "page": page_of(request, outcomes.outcomes(member.study)),
        "criteria": Criteria(member.study).rated,
        "points": points,
        "largest": max((point.total_rpn for point in points), default=0),
        "has_priorities": any(point.high + point.medium + point.low for point in points),
        "is_uneven": len({point.rated for point in points}) > 1,
    }
    return render(request, "actions/outcomes.html", context)
