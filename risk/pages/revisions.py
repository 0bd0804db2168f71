from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from methods.registry import METHODS
from risk.common.pages import bound, long_text, page_of, submit
from risk.controls.classes import classes_in_document
from risk.exchange.downloads import revision_download
from risk.pages.access import study_page
from risk.pages.differences import custom_column_names, differences, in_words
from risk.rankings.record import list_of_record
from risk.rankings.services import current_rankings, result_of
from risk.ratings.open_points import open_warnings
from risk.revisions import services
from risk.revisions.comparing import PRESENT, compare
from risk.revisions.models import Approval
from risk.studies.access import Right
from risk.studies.models import Member

RANKINGS_OFFERED = 10


class FreezeForm(forms.Form):
    acknowledge_warnings = forms.BooleanField(
        label=gettext_lazy("I have read these warnings"), required=False
    )
    note = long_text(
        gettext_lazy("Note"), gettext_lazy("What this revision is for, or what has changed.")
    )
    approvers = forms.MultipleChoiceField(
        label=gettext_lazy("Approvers"), required=False, widget=forms.CheckboxSelectMultiple
    )


class DecisionForm(forms.Form):
    comment = long_text(
        gettext_lazy("Comment"), gettext_lazy("Needed if you reject. A decision cannot be changed.")
    )


@study_page(get=Right.READ)
def revision_list(request: HttpRequest, member: Member) -> HttpResponse:
    return render(
        request,
        "revisions/list.html",
        {"page": page_of(request, services.revisions_of(member.study))},
    )


@study_page(get=Right.LEAD, post=Right.LEAD)
def freeze(request: HttpRequest, member: Member) -> HttpResponse:
    study, form = member.study, bound(FreezeForm, request)
    team = study.members.filter(user__is_active=True).values_list("user__email", "user__name")
    form.fields["approvers"].choices = list(team)  # type: ignore[attr-defined]
    record = list_of_record(study, finished=True)
    offered = [*filter(None, [record.current]), *current_rankings(study)[:RANKINGS_OFFERED]]
    ranking = next(
        (x for x in offered if str(x.pk) == request.GET.get("ranking")), next(iter(offered), None)
    )
    left_open = open_warnings(study)
    warnings = [
        x for x in (result_of(ranking)["warnings"] if ranking else []) if x not in left_open
    ]
    form.fields["acknowledge_warnings"].required = bool(left_open)
    shown = request.POST.get("ranking", "")

    def save(data: dict[str, Any]) -> Any:
        # The ranking whose warnings were on show, though another may have been made since.
        return services.freeze_revision(
            member, data | {"ranking": int(shown[:18]) if shown.isdecimal() else None}
        )

    if revision := submit(form, save):
        return redirect("revision", study.pk, revision.number)
    if not warnings and not left_open:
        form.fields["acknowledge_warnings"].widget = forms.HiddenInput()
    context = {"form": form, "ranking": ranking, "offered": offered, "warnings": warnings}
    context["left_open"] = left_open
    return render(
        request,
        "revisions/freeze.html",
        context | {"record": record, "open_round": study.rounds.filter(is_open=True).first()},
    )


@study_page(get=Right.READ, post=Right.READ)
def revision_detail(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    revision, form = services.revision_of(member.study, number), bound(DecisionForm, request)
    decision = {"decision": request.POST.get("decision", "")}
    if submit(form, lambda data: services.decide(member, number, data | decision)):
        messages.success(request, _("Your decision is on record."))
        return redirect("revision", member.study_id, number)
    ranking = next(iter(revision.document.get("rankings", [])), None)
    result = ranking and ranking.get("result")
    context = {
        "revision": revision,
        "form": form,
        "is_asked": revision.approvals.filter(
            user=member.user, decision=Approval.Decision.PENDING
        ).exists(),
        "method": ranking and METHODS[ranking["method"]],
        "result": result and classes_in_document(revision.document).in_result(result),
        "list_warnings": [
            x for x in (result or {}).get("warnings", []) if x not in revision.warnings
        ],
        "withheld": revision.document.get("withheld"),
        "earlier": services.revisions_of(member.study).filter(number__lt=number).first(),
    }
    return render(request, "revisions/detail.html", context)


@study_page(get=Right.READ)
def revision_changes(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    to = request.GET.get("to", PRESENT)
    listed = page_of(request, compare(member.study, str(number), to))
    names = custom_column_names(member.study)
    context = {
        "page": listed,
        "rows": [
            (each, in_words(each.kind), differences(each.before, each.after, names))
            for each in listed
        ],
        "number": number,
        "to": to,
        "others": [
            str(x)
            for x in member.study.revisions.order_by("-number").values_list("number", flat=True)
            if x != number
        ],
    }
    return render(request, "revisions/changes.html", context)


@study_page(get=Right.READ)
def revision_file(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    return revision_download(member, number, request.GET.dict())
