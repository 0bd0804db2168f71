from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from risk.common.pages import DAY, page_of, submit
from risk.defects import services
from risk.defects.models import period_of
from risk.defects.reading import contradictions_in, log_of
from risk.editing.defect_period import set_period
from risk.exchange.defect_uploads import upload_defects
from risk.files.tables.files import EXTENSIONS
from risk.pages.access import study_page
from risk.studies.access import Right
from risk.studies.models import Member

FROM_FILE = ("", gettext_lazy("Tell from the file"))
LEFT_OUT = {
    "title": gettext_lazy("row %(row)d, a title or remark (“%(text)s”)"),
    "total": gettext_lazy("row %(row)d, totals (“%(text)s”)"),
    "struck": gettext_lazy("row %(row)d, struck through (“%(text)s”)"),
}
ROWS_NAMED = 12


class UploadForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Spreadsheet or CSV file"),
        widget=forms.FileInput(attrs={"accept": EXTENSIONS}),
    )
    decimal = forms.ChoiceField(
        label=gettext_lazy("Numbers"),
        choices=[FROM_FILE, (".", "1,234.5"), (",", "1.234,5")],
        required=False,
    )
    dates = forms.ChoiceField(
        label=gettext_lazy("Dates"),
        choices=[FROM_FILE, ("day-first", "31/12/2026"), ("month-first", "12/31/2026")],
        required=False,
    )


class PeriodForm(forms.Form):
    start = forms.DateField(label=gettext_lazy("First day"), required=False, widget=DAY)
    end = forms.DateField(label=gettext_lazy("Last day"), required=False, widget=DAY)
    currency = forms.CharField(label=gettext_lazy("Currency"), required=False, max_length=200)
    replace = forms.BooleanField(
        label=gettext_lazy("Replace measurements that the six criteria already hold"),
        required=False,
    )


@study_page(get=Right.READ, post=Right.LEAD)
def defect_log(request: HttpRequest, member: Member) -> HttpResponse:
    if request.method != "POST":
        return _render(request, member)
    form = UploadForm(request.POST, request.FILES)
    if counts := submit(form, lambda data: upload_defects(member, data.pop("file"), data)):
        said = _("Records added: %(added)d. Corrected: %(corrected)d. Already there: %(known)d.")
        messages.success(request, said % counts)
        if counts["left_out"]:
            messages.warning(request, _left_out_in_words(counts))
        return redirect("defects", member.study_id)
    return _render(request, member, upload_form=form)


def _left_out_in_words(counts: dict[str, Any]) -> str:
    named = [LEFT_OUT[each["kind"]] % each for each in counts["left_out"][:ROWS_NAMED]]
    if further := counts["left_out_count"] - len(named):
        named.append(_("and %d more") % further)
    return _("Not read as records: %s.") % "; ".join(named)


@study_page(post=Right.LEAD)
def period(request: HttpRequest, member: Member) -> HttpResponse:
    form = PeriodForm(request.POST)
    if "stop" in request.POST:
        services.stop_summing(member)
    elif not submit(form, lambda data: set_period(member, data)):
        return _render(request, member, period_form=form)
    return redirect("defects", member.study_id)


@study_page(post=Right.LEAD)
def remove(request: HttpRequest, member: Member, defect_id: int) -> HttpResponse:
    services.remove_defect(member, defect_id)
    messages.success(request, _("The record is removed. The history keeps its values."))
    return redirect("defects", member.study_id)


def _render(request: HttpRequest, member: Member, **extra: Any) -> HttpResponse:
    study = member.study
    summed_over = period_of(study)
    currency = study.criteria.filter(key="rework").values_list("unit", flat=True).first()
    context = {
        "page": page_of(request, log_of(study)),
        "period": summed_over,
        "contradictions": page_of(request, contradictions_in(study), size=20, key="doubts"),
        "upload_form": UploadForm(),
        "period_form": PeriodForm(
            initial=services.period_as_json(summed_over) | {"currency": currency}
        ),
    }
    return render(request, "defects.html", context | extra)
