from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme, urlencode
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from risk.actions import as_control, outcomes, services, several
from risk.actions.models import Action
from risk.common.errors import found
from risk.common.pages import bound, page, page_of, submit
from risk.common.users import signed_in
from risk.pages.access import study_page
from risk.pages.actions.forms import AchievedForm, ActionForm, AsControlForm
from risk.pages.actions.several_form import SeveralActionsForm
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


def _asked_way_back(request: HttpRequest) -> str:
    """The page that the user came from, if it is a path on this site."""
    path = request.GET.get("next", "")
    return path if path.startswith("/") and url_has_allowed_host_and_scheme(path, None) else ""


def _way_back(request: HttpRequest, member: Member) -> str:
    ranking = request.GET.get("ranking", "")
    if ranking.isdecimal() and len(ranking) < 18:
        return _asked_way_back(request) or reverse("ranking", args=[member.study_id, int(ranking)])
    return _asked_way_back(request) or reverse("actions", args=[member.study_id])


def _offer_url(request: HttpRequest, member: Member, action: Action) -> str:
    back = _asked_way_back(request)
    query = f"?{urlencode({'next': back})}" if back else ""
    return reverse("adopt-action", args=[member.study_id, action.pk]) + query


@page("GET")
def my_actions(request: HttpRequest) -> HttpResponse:
    listed = page_of(request, services.own_actions(signed_in(request)))
    return render(request, "actions/mine.html", {"page": listed})


@study_page(get=Right.READ, post=Right.READ)
def action_list(request: HttpRequest, member: Member) -> HttpResponse:
    show, chain = request.GET.get("show", ""), request.GET.get("chain", "").strip()
    form = bound(SeveralActionsForm, request, member=member)
    if saved := submit(form, lambda _data: several.edit_actions(member, form.request())):
        message = ngettext("%d action is saved.", "%d actions are saved.", len(saved))
        messages.success(request, message % len(saved))
        return redirect(request.get_full_path())
    listed = page_of(request, services.actions_of(member.study, show, chain))
    editable = [] if member.study.archived else listed
    context = {
        "page": listed,
        "several": form,
        "tickable": {action.pk for action in editable if services.may_edit(member, action)},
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
        return redirect(_way_back(request, member))
    context = {"form": form, "line": line, "chain": line.chain, "back": _way_back(request, member)}
    return render(request, "actions/form.html", context)


@study_page(get=Right.READ, post=Right.READ)
def edit_action(request: HttpRequest, member: Member, action_id: int) -> HttpResponse:
    action = services.action_of(member.study, action_id)
    if not services.may_edit(member, action):
        require(member, Right.CONTRIBUTE)
    if "remove" in request.POST:
        services.remove_action(member, action_id)
        messages.success(request, _("The action is removed. The history keeps it."))
        return redirect(_way_back(request, member))
    line = _line(member, action.chain.code)
    form = bound(ActionForm, request, member=member, line=line, action=action)
    if saved := submit(form, lambda _data: services.edit_action(member, action_id, form.request())):
        messages.success(request, _("The action is saved."))
        if saved.status != action.status and _is_on_offer(member, saved):
            return redirect(_offer_url(request, member, action))
        return redirect(_way_back(request, member))
    context: dict[str, Any] = {"form": form, "line": line, "chain": line.chain, "action": action}
    context["offer_url"] = _is_on_offer(member, action) and _offer_url(request, member, action)
    context["back"] = _way_back(request, member)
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
        return redirect(_way_back(request, member))
    context: dict[str, Any] = {"form": form, "line": line, "chain": line.chain, "action": action}
    context["back"] = _way_back(request, member)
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
