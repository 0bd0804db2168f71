from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from risk.common.pages import bound, submit
from risk.pages.access import study_page
from risk.reuse.copies import copy_study
from risk.studies.access import Right
from risk.studies.models import Member


class CopyForm(forms.Form):
    name = forms.CharField(label=_("Name of the new study"), max_length=200)
    ratings = forms.BooleanField(label=_("Start from this study's ratings"), required=False)


@study_page(get=Right.READ, post=Right.READ)
def copy(request: HttpRequest, member: Member) -> HttpResponse:
    form = bound(CopyForm, request)
    if lead := submit(form, lambda data: copy_study(member, data)):
        return redirect("study", lead.study_id)
    return render(request, "studies/copy.html", {"form": form})
