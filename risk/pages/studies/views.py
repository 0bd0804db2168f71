from django.contrib import messages
from django.db.models import Count, Q
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.actions.services import overdue, own_actions
from risk.common.pages import bound, page, page_of, submit
from risk.common.users import signed_in
from risk.editing.new_study import create_study
from risk.exchange.samples import SAMPLES
from risk.next_steps import waiting_for
from risk.pages.access import study_page
from risk.pages.studies.forms import NewStudyForm, StudySettingsForm
from risk.studies import services
from risk.studies.access import Right
from risk.studies.models import Member, Role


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
        "overdue_actions": own_actions(user).filter(overdue()).count(),
        "leads": mine.filter(role=Role.LEAD).exists(),
        "samples": SAMPLES.values(),
    }
    return render(request, "studies/home.html", context)


@page("GET", "POST")
def new_study(request: HttpRequest) -> HttpResponse:
    form = bound(NewStudyForm, request)
    if lead := submit(form, lambda data: create_study(signed_in(request), data)):
        return redirect("study", lead.study_id)
    return render(request, "studies/new.html", {"form": form})


@study_page(get=Right.LEAD, post=Right.LEAD)
def study_settings(request: HttpRequest, member: Member) -> HttpResponse:
    form = bound(StudySettingsForm, request, initial=model_to_dict(member.study))
    form.track_changes()
    if submit(form, lambda _data: services.edit_study(member, form.changes())):
        messages.success(request, _("The study is saved."))
        return redirect("study", member.study_id)
    return render(request, "studies/settings.html", {"form": form})
