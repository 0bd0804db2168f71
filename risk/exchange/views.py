from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy

from risk.common.errors import InvalidError
from risk.common.pages import bound, page
from risk.common.users import signed_in
from risk.exchange.downloads import document_download
from risk.exchange.importing import import_document
from risk.exchange.reading import read_document
from risk.exchange.samples import copy_sample
from risk.studies.access import Right, study_page
from risk.studies.models import Member


class UploadForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Study document"),
        widget=forms.FileInput(attrs={"accept": ".json,application/json"}),
    )


@page("GET", "POST")
def import_study(request: HttpRequest) -> HttpResponse:
    form = bound(UploadForm, request)
    problems = []
    if form.is_valid():
        try:
            lead = import_document(signed_in(request), read_document(form.cleaned_data["file"]))
        except InvalidError as refusal:
            problems = refusal.problems
        else:
            return redirect("study", lead.study_id)
    return render(request, "studies/import.html", {"form": form, "problems": problems})


@page("POST")
def open_sample(request: HttpRequest, key: str) -> HttpResponse:
    return redirect("study", copy_sample(signed_in(request), key).study_id)


@study_page(get=Right.READ)
def export_study(request: HttpRequest, member: Member) -> HttpResponse:
    return document_download(member)
