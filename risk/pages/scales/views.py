from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.pages import bound, submit
from risk.editing import criteria as criterion_services
from risk.editing import scales as scales_editing
from risk.editing.whole_tables import edit_criteria
from risk.pages.access import study_page
from risk.pages.scales.forms import CriteriaForm, CriterionForm, ScaleForm, TermForm, initial_values
from risk.scales import services
from risk.scales.built_in import COMPARISON
from risk.scales.criteria import Criteria, described_terms
from risk.studies.access import Right
from risk.studies.models import Member


@study_page(get=Right.READ)
def scales(request: HttpRequest, member: Member) -> HttpResponse:
    criteria = Criteria(member.study)
    listed = [
        {
            "key": key,
            "criteria": [criterion for criterion in criteria.rated if criterion.scale_key == key],
            "versions": [(scale, described_terms(scale)) for scale in reversed(history.versions)],
        }
        for key, history in criteria.histories.items()
    ]
    in_use = [each for each in listed if each["criteria"] or each["key"] == COMPARISON]
    return render(request, "scales/list.html", {"scales": in_use})


@study_page(get=Right.READ, post=Right.LEAD)
def criterion_list(request: HttpRequest, member: Member) -> HttpResponse:
    saves_table = "table" in request.POST
    form = CriterionForm() if saves_table else bound(CriterionForm, request)
    if submit(form, lambda data: criterion_services.add_criterion(member, data)):
        return redirect("criteria", member.study_id)
    table = CriteriaForm(Criteria(member.study), request.POST if saves_table else None)
    submit(table, lambda _data: edit_criteria(member, table.changed_rows()))
    if table.is_valid():
        messages.success(request, _("The criteria are saved."))
        return redirect("criteria", member.study_id)
    return render(request, "scales/criteria.html", {"table": table, "form": form})


@study_page(post=Right.LEAD)
def edit_criterion(request: HttpRequest, member: Member, key: str) -> HttpResponse:
    if "remove" in request.POST:
        criterion_services.remove_criterion(member, key)
    else:
        fields = criterion_services.CriterionEdit.model_fields
        values = {name: request.POST[name] for name in fields if name in request.POST}
        criterion_services.edit_criterion(member, key, values)
        messages.success(request, _("The criterion is saved."))
    return redirect("criteria", member.study_id)


@study_page(get=Right.LEAD, post=Right.LEAD)
def edit_scale(request: HttpRequest, member: Member, key: str) -> HttpResponse:
    scale = services.current_scale(member.study, key)
    in_use = scales_editing.is_in_use(scale)
    form = bound(ScaleForm, request, initial={"name": scale.name, "base_version": scale.version})
    formset_class = forms.formset_factory(
        TermForm, extra=0 if in_use else 2, can_delete=not in_use, max_num=limits.SCALE_LEVELS
    )
    levels = formset_class(
        request.POST if request.method == "POST" else None,
        initial=[initial_values(term) for term in scale.definition.terms],
        form_kwargs={"numbers_fixed": in_use},
    )

    def save(data: dict[str, Any]) -> Any:
        kept = [f for f in levels if f.cleaned_data and not f.cleaned_data.get("DELETE")]
        terms = sorted((level.term() for level in kept), key=lambda term: term["value"])
        return scales_editing.edit_scale(member, key, data | {"terms": terms})

    if levels.is_valid() and submit(form, save):
        messages.success(request, _("The scale is saved."))
        return redirect("scales", member.study_id)
    if form.has_error("base_version", None):
        # The warning has been shown; saving again is a decision to replace the other edit.
        form.data = {**request.POST.dict(), "base_version": scale.version}
    context = {"scale": scale, "form": form, "levels": levels, "in_use": in_use}
    context["shows_rates"] = key.startswith("occurrence") or any(
        term.one_in for term in scale.definition.terms
    )
    return render(request, "scales/edit.html", context)
