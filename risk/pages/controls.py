from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.pages import ChangesForm, bound, page_of, submit
from risk.common.stated import is_stated
from risk.controls import plan
from risk.controls.shapes import LABELS, STAGES
from risk.exchange.downloads import plan_download
from risk.pages.access import study_page
from risk.pages.worksheet.script_config import script_config
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.models import Member
from risk.studies.services import edit_study
from risk.worksheet.steps import step_of

GRID_COLUMNS = (
    "machine",
    "product_characteristic",
    "process_characteristic",
    "special_characteristic",
    "specification",
    "measurement",
    "sample_size",
    "frequency",
    "prevention",
    "detection",
    "reaction_plan",
    "reaction_owner",
)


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
    study = member.study
    listed = page_of(request, plan.control_plan(study))
    context = {
        "page": listed,
        "rows": [(line, _cells(line)) for line in listed],
        "facts": {"pulse": study.stage_pulse},
    }
    if request.headers.get("X-Fragment") == "grid":
        return render(request, "controls/_grid.html", context)
    context |= {"stages": STAGES, "config": script_config(member, Criteria(study), panel=False)}
    return render(request, "controls/plan.html", context)


def _cells(line: plan.PlanLine) -> list[dict[str, Any]]:
    """Each names what it edits. One with no `field` only shows what is written elsewhere."""
    of = line.characteristic
    kind = "characteristic" if of else "plan_line"
    cells: dict[str, dict[str, Any]] = {
        name: {"kind": kind, "field": name, "text": text}
        for name, text in plan.details_of(line.details).items()
    }
    cells["machine"]["hint"] = "\n".join(line.machines)
    for name in ("special_characteristic", "prevention", "detection"):
        texts = [getattr(chain, name) for chain in line.chains]
        own = {"kind": "chain", "field": name, "text": "".join(texts)}
        shared = {"texts": list(dict.fromkeys(filter(is_stated, texts)))}
        cells[name] = own if len(texts) == 1 else shared
    if of:
        cells["product_characteristic"] = cells["process_characteristic"] = {}
        cells[f"{of.kind}_characteristic"] = {"kind": kind, "field": "name", "text": of.name}
        others = [each for each in line.classes if each != of.special_class]
        own = {"kind": kind, "field": "special_class", "text": of.special_class}
        cells["special_characteristic"] = own | {"tags": others}
    if line.is_gap:
        cells["prevention" if of else "special_characteristic"]["is_gap"] = True
    return [cells[name] for name in GRID_COLUMNS]


@study_page(post=Right.LEAD)
def set_stage(request: HttpRequest, member: Member) -> HttpResponse:
    edit_study(member, {"plan_stage": request.POST.get("plan_stage")})
    messages.success(request, _("The control plan is saved."))
    return redirect("control-plan", member.study_id)


@study_page(get=Right.CONTRIBUTE, post=Right.CONTRIBUTE)
def edit_details(request: HttpRequest, member: Member, row_id: int) -> HttpResponse:
    line = plan.plan_line(member.study, row_id)
    [chain] = line.chains
    if chain.characteristic_id and request.method != "POST":
        return redirect("characteristic", member.study_id, chain.characteristic_id)
    form = bound(DetailsForm, request, initial=plan.details_of(line.details))
    if submit(
        form,
        lambda _data: plan.edit_details(
            member, row_id, form.changes() | {"base": form.seen(LABELS)}
        ),
    ):
        messages.success(request, _("The control plan is saved."))
        return redirect("control-plan", member.study_id)
    others = step_of(chain.failure_mode.process).characteristics.all()
    context = {"form": form, "chain": chain, "characteristics": others}
    return render(request, "controls/details.html", context)


@study_page(get=Right.READ)
def export_plan(request: HttpRequest, member: Member) -> HttpResponse:
    return plan_download(member)


@study_page(get=Right.READ)
def process_flow(request: HttpRequest, member: Member) -> HttpResponse:
    return render(
        request, "controls/flow.html", {"page": page_of(request, plan.process_flow(member.study))}
    )
