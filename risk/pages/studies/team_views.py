from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.common.pages import submit
from risk.common.written_values import measured_number
from risk.editing import weights, whole_tables
from risk.pages.access import study_page
from risk.pages.studies.forms import AddMemberForm, InvitationForm
from risk.pages.studies.team_form import TeamForm
from risk.studies import invitations, team
from risk.studies.access import Right
from risk.studies.models import Member


@study_page(get=Right.READ, post=Right.LEAD)
def team_page(request: HttpRequest, member: Member) -> HttpResponse:
    form = TeamForm(member.study, request.POST if request.method == "POST" else None)
    submit(form, lambda _data: whole_tables.edit_team(member, form.request()))
    if form.is_valid():
        messages.success(request, _("The team is saved."))
        return redirect("team", member.study_id)
    return _render(request, member, form)


@study_page(post=Right.LEAD)
def invite(request: HttpRequest, member: Member) -> HttpResponse:
    form = InvitationForm(request.POST)
    if created := submit(form, lambda data: invitations.invite(member, data)):
        link = invitations.link_for(request, created[1])
        return _render(request, member, link=link, link_is_local=invitations.is_local(link))
    return _render(request, member, invitation_form=form)


@study_page(post=Right.LEAD)
def revoke_invitation(request: HttpRequest, member: Member, invitation_id: int) -> HttpResponse:
    invitations.revoke(member, invitation_id)
    messages.success(request, _("The link no longer works."))
    return redirect("team", member.study_id)


@study_page(post=Right.LEAD)
def add_member(request: HttpRequest, member: Member) -> HttpResponse:
    form = AddMemberForm(request.POST, prefix="add")
    if submit(form, lambda data: team.add_member(member, data)):
        return redirect("team", member.study_id)
    return _render(request, member, member_form=form)


@study_page(post=Right.LEAD)
def edit_member(request: HttpRequest, member: Member, member_id: int) -> HttpResponse:
    if "remove" in request.POST:
        team.remove_member(member, member_id)
        messages.success(request, _("The member is removed. Their judgements stay on record."))
        return redirect("home") if member_id == member.pk else redirect("team", member.study_id)
    values = {name: request.POST[name] for name in ("role", "discipline") if name in request.POST}
    team.edit_member(member, member_id, values)
    messages.success(request, _("The member is saved."))
    return redirect("team", member.study_id)


@study_page(post=Right.LEAD)
def weigh_expert(request: HttpRequest, member: Member, expert_id: int) -> HttpResponse:
    weight = measured_number(request.POST.get("weight", ""), "weight")
    weights.weigh_expert(member, expert_id, {"weight": weight})
    messages.success(request, _("The weight is saved. It counts from the next ranking."))
    return redirect("team", member.study_id)


def _render(
    request: HttpRequest, member: Member, form: TeamForm | None = None, **extra: Any
) -> HttpResponse:
    form = form or TeamForm(member.study)
    context = {
        "form": form,
        "member_ids": {each.user_id for each, _cells in form.members},
        "invitations": invitations.invitations_of(member)[:100] if member.is_lead else [],
        "invitation_form": InvitationForm(),
        "member_form": AddMemberForm(prefix="add"),
    }
    return render(request, "studies/team.html", context | extra)
