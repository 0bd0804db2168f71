"""The page for rating offline."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from risk.common.pages import bound, submit
from risk.exchange.downloads import sheet_download
from risk.exchange.scoring_sheets import import_scoring_sheet
from risk.files.tables.files import EXTENSIONS
from risk.judging.rounds import open_round_of
from risk.pages.access import study_page
from risk.studies.access import Right
from risk.studies.models import Member


class HandInForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Filled-in sheet"), widget=forms.FileInput(attrs={"accept": EXTENSIONS})
    )
    conflicts = forms.ChoiceField(
        label=gettext_lazy("If an answer was changed both in the sheet and online"),
        choices=[
            ("", gettext_lazy("Save nothing, and show me which")),
            ("theirs", gettext_lazy("Take the sheet's answer")),
            ("ours", gettext_lazy("Keep the online answer")),
        ],
        required=False,
    )

    def __init__(self, *args: Any, member: Member, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if member.is_lead:
            experts = member.study.experts.order_by("name").values_list("pk", "name")
            choices = [("", _("The expert that the sheet was made for")), *experts]
            self.fields["expert"] = forms.ChoiceField(
                label=_("Whose answers"), choices=choices, required=False
            )
            self.fields["name"] = forms.CharField(
                label=_("Or the name of someone with no login"), max_length=200, required=False
            )


@study_page(get=Right.CONTRIBUTE)
def scoring_sheet(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    return sheet_download(member, number, request.GET.get("expert"))


@study_page(get=Right.CONTRIBUTE, post=Right.CONTRIBUTE)
def offline(request: HttpRequest, member: Member, number: int) -> HttpResponse:
    judged, form = open_round_of(member.study, number), bound(HandInForm, request, member=member)

    def hand_in(data: dict[str, Any]) -> Any:
        options = {name: value for name, value in data.items() if value and name != "file"}
        return import_scoring_sheet(member, number, data["file"], {"conflicts": "refuse"} | options)

    if receipt := submit(form, hand_in):
        messages.success(request, _("Answers saved for %(expert)s: %(answers)d.") % dict(receipt))
        for doubt in receipt.doubts[:10]:
            messages.warning(request, doubt.text)
        if more := len(receipt.doubts[10:]):
            messages.warning(request, _("Further things to check: %d.") % more)
        return redirect("round", member.study_id, number)
    context = {"round": judged, "form": form, "experts": member.study.experts.order_by("name")}
    return render(request, "exchange/offline.html", context)
