from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from methods.models import Run
from risk.common.pages import bound, page, page_of, submit
from risk.common.users import signed_in
from risk.exchange.samples import SAMPLES
from risk.judging.rounds import team_rounds
from risk.studies import services
from risk.studies.access import Right, study_page
from risk.studies.forms import NewStudyForm, StudySettingsForm
from risk.studies.models import Member
from risk.studies.next_steps import next_step, waiting_for


@page("GET")
def home(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    archived = "archived" in request.GET
    mine = services.memberships(user)
    listed = mine.filter(study__archived=archived).annotate(
        chain_count=Count("study__chains", filter=Q(study__chains__deletion=None))
    )
    context = {
        "page": page_of(request, listed),
        "archived": archived,
        "has_archived": mine.filter(study__archived=True).exists(),
        "waiting": waiting_for(user),
        "samples": SAMPLES.values(),
    }
    return render(request, "studies/home.html", context)


@page("GET", "POST")
def new_study(request: HttpRequest) -> HttpResponse:
    form = bound(NewStudyForm, request)
    if lead := submit(form, lambda data: services.create_study(signed_in(request), data)):
        return redirect("study", lead.study_id)
    return render(request, "studies/new.html", {"form": form})


@study_page(get=Right.READ)
def overview(request: HttpRequest, member: Member) -> HttpResponse:
    study = member.study
    context = {
        "details": [
            (field.label, getattr(study, name))
            for name, field in StudySettingsForm.base_fields.items()
            if name not in ("name", "kind", "archived", "hide_names") and getattr(study, name)
        ],
        "step": next_step(member),
        "chain_count": study.chains.filter(deletion=None).count(),
        "mode_count": study.failure_modes.filter(deletion=None).count(),
        "member_count": study.members.count(),
        "last_round": team_rounds(study).last(),
        "last_ranking": study.rankings.filter(run__status=Run.Status.DONE).order_by("pk").last(),
    }
    return render(request, "studies/overview.html", context)


@study_page(get=Right.LEAD, post=Right.LEAD)
def study_settings(request: HttpRequest, member: Member) -> HttpResponse:
    form = bound(StudySettingsForm, request, initial=model_to_dict(member.study))
    for field in form.fields.values():
        # So that only what this person changed is sent, and another lead's edits survive.
        field.show_hidden_initial = True

    def save(data: dict[str, Any]) -> Any:
        return services.edit_study(member, {name: data[name] for name in form.changed_data})

    if submit(form, save):
        messages.success(request, _("The study is saved."))
        return redirect("study", member.study_id)
    return render(request, "studies/settings.html", {"form": form})
