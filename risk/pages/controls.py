from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.pages import ChangesForm, bound, page_of, submit
from risk.controls import plan
from risk.controls.shapes import LABELS
from risk.exchange.downloads import plan_download
from risk.pages.access import study_page
from risk.studies.access import Right
from risk.studies.models import Member


class DetailsForm(ChangesForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, label in LABELS.items():
            self.fields[name] = forms.CharField(
                label=label,
                required=False,
                max_length=limits.TEXT_CHARACTERS,
                widget=forms.Textarea(attrs={"rows": 2}),
            )
        self.track_changes()


@study_page(get=Right.READ)
def control_plan(request: HttpRequest, member: Member) -> HttpResponse:
    return render(
        request, "controls/plan.html", {"page": page_of(request, plan.control_plan(member.study))}
    )


@study_page(get=Right.CONTRIBUTE, post=Right.CONTRIBUTE)
def edit_details(request: HttpRequest, member: Member, row_id: int) -> HttpResponse:
    line = plan.plan_line(member.study, row_id)
    form = bound(DetailsForm, request, initial=plan.details_of(line.details))
    if submit(
        form,
        lambda _data: plan.edit_details(
            member, row_id, form.changes() | {"base": form.seen(LABELS)}
        ),
    ):
        messages.success(request, _("The control plan is saved."))
        return redirect("control-plan", member.study_id)
    return render(request, "controls/details.html", {"form": form, "chain": line.chain})


@study_page(get=Right.READ)
def export_plan(request: HttpRequest, member: Member) -> HttpResponse:
    return plan_download(member)


@study_page(get=Right.READ)
def process_flow(request: HttpRequest, member: Member) -> HttpResponse:
    return render(
        request, "controls/flow.html", {"page": page_of(request, plan.process_flow(member.study))}
    )
