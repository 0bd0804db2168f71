from collections import Counter
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from risk.audit import overview, services
from risk.audit.finding import TITLES
from risk.audit.findings import checks_of, findings_of
from risk.common.pages import ChangesForm, bound, long_text, page, page_of, submit
from risk.common.users import signed_in
from risk.editing.cells import edit_row
from risk.pages.access import study_page
from risk.studies.access import Right
from risk.studies.models import Member
from risk.worksheet.structure import CHAIN


class JustificationForm(ChangesForm):
    justification = long_text(
        gettext_lazy("Why no further action is needed"),
        gettext_lazy("It stands in the worksheet's exports and in the report."),
    )


class ReasonForm(forms.Form):
    reason = long_text(
        gettext_lazy("Why the severity is lower now"),
        gettext_lazy("Only a change to the design or the process lessens an effect."),
    )


@study_page(get=Right.READ)
def findings(request: HttpRequest, member: Member) -> HttpResponse:
    found, show = findings_of(member.study), request.GET.get("show", "")
    counts = Counter(finding.code for finding in found)
    listed = {*checks_of(member.study), *counts}
    context = {
        "page": page_of(request, [each for each in found if show in ("", each.code)]),
        "checks": [(code, title, counts[code]) for code, title in TITLES.items() if code in listed],
        "show": show,
    }
    return render(request, "audit/findings.html", context)


@study_page(post=Right.LEAD)
def record_review(request: HttpRequest, member: Member) -> HttpResponse:
    services.record_review(member, {"note": request.POST.get("note", "").replace("\x00", "")})
    messages.success(request, _("The review is on record."))
    return redirect("audit", member.study_id)


@study_page(get=Right.CONTRIBUTE, post=Right.CONTRIBUTE)
def justify(request: HttpRequest, member: Member, row_id: int) -> HttpResponse:
    chain = CHAIN.get(member.study, row_id)
    form = bound(JustificationForm, request, initial={"justification": chain.justification})
    form.track_changes()

    def save(data: dict[str, Any]) -> Any:
        return edit_row(member, CHAIN, row_id, form.changes() | {"base": form.seen(data)})

    if submit(form, save):
        return redirect("audit", member.study_id)
    return render(request, "audit/explain.html", {"form": form, "chain": chain})


@study_page(get=Right.LEAD, post=Right.LEAD)
def explain_severity(request: HttpRequest, member: Member, row_id: int) -> HttpResponse:
    chain, form = CHAIN.get(member.study, row_id), bound(ReasonForm, request)
    if submit(form, lambda data: services.explain_severity(member, row_id, data)):
        return redirect("audit", member.study_id)
    return render(request, "audit/explain.html", {"form": form, "chain": chain})


@page("GET")
def lead_overview(request: HttpRequest) -> HttpResponse:
    listed = page_of(request, overview.led_studies(signed_in(request)), 25)
    studies = [overview.status_of(member.study) for member in listed]
    return render(request, "audit/overview.html", {"page": listed, "studies": studies})
