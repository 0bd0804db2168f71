from django.contrib import messages
from django.db.models import Count, Q
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.actions.services import actions_of, overdue, own_actions
from risk.common.pages import bound, page, page_of, submit
from risk.common.users import signed_in
from risk.editing.new_study import create_study
from risk.exchange.samples import SAMPLES
from risk.judging.rounds import team_rounds
from risk.next_steps import disputes_in_words, next_step, waiting_for
from risk.pages.access import study_page
from risk.pages.studies.forms import NewStudyForm, StudySettingsForm
from risk.rankings.services import finished_rankings
from risk.ratings.open_points import to_review, unsettled_disputes
from risk.revisions.services import revisions_of
from risk.studies import services
from risk.studies.access import Right
from risk.studies.models import Member, Role
from risk.worksheet.header import header_labels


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


@study_page(get=Right.READ)
def overview(request: HttpRequest, member: Member) -> HttpResponse:
    study = member.study
    labels = header_labels(study.kind) | {"review_due": _("Next review")}
    context = {
        "details": [(label, x) for name, label in labels.items() if (x := getattr(study, name))],
        "step": next_step(member),
        "disputes": (count := len(unsettled_disputes(study))) and disputes_in_words(count),
        "review_count": to_review(study).count(),
        "chain_count": study.chains.filter(deletion=None).count(),
        "mode_count": study.failure_modes.filter(deletion=None).count(),
        "member_count": study.members.count(),
        "last_round": team_rounds(study).last(),
        "last_ranking": finished_rankings(study).first(),
        "pending_actions": actions_of(study, "pending").count(),
        "overdue_actions": actions_of(study, "overdue").count(),
        "revision": revisions_of(study).first(),
    }
    return render(request, "studies/overview.html", context)


@study_page(get=Right.LEAD, post=Right.LEAD)
def study_settings(request: HttpRequest, member: Member) -> HttpResponse:
    form = bound(StudySettingsForm, request, initial=model_to_dict(member.study))
    form.track_changes()
    if submit(form, lambda _data: services.edit_study(member, form.changes())):
        messages.success(request, _("The study is saved."))
        return redirect("study", member.study_id)
    return render(request, "studies/settings.html", {"form": form})
