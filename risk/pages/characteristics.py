from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from risk.common.pages import ChangesForm, bound, long_text, submit
from risk.controls import characteristics, plan
from risk.controls.shapes import DETAILS, KINDS, LABELS, CharacteristicText
from risk.pages.access import study_page
from risk.studies.access import Right
from risk.studies.models import Member, Study
from risk.worksheet.models import Chain, Characteristic, Process
from risk.worksheet.steps import step_of, with_its_step
from risk.worksheet.structure import CHAIN, PROCESS, Outline


class CharacteristicForm(ChangesForm):
    name = long_text(gettext_lazy("Name"), "")
    kind = forms.ChoiceField(
        label=gettext_lazy("Characteristic of the"), choices=list(KINDS.items()), initial="product"
    )
    special_class = forms.CharField(
        label=gettext_lazy("Special class"),
        help_text=gettext_lazy("Such as CC or SC. Its chains take it."),
        max_length=200,
        required=False,
    )

    def __init__(
        self, *args: Any, step: Process, own: Characteristic | None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.fields["name"].required = True
        for name in DETAILS:
            self.fields[name] = long_text(LABELS[name], "")
        for name in ("name", *DETAILS):
            self.fields[name].widget.attrs["rows"] = 2
        self.fields["machine"].help_text = _("If blank, the machines that its causes lie in.")
        self.order_fields(["name", "kind", "special_class", "specification"])
        self.chains_to_choose = chains = _chains_of(step)
        self.fields["chains"] = forms.MultipleChoiceField(
            choices=[(chain.code, chain.code) for chain in chains], required=False
        )
        self.pointing = [x.code for x in chains if own and x.characteristic_id == own.pk]
        self.initial = {"chains": self.pointing} | dict(self.initial)
        self.track_changes()
        self.fields["chains"].show_hidden_initial = False

    @property
    def shown_ticked(self) -> list[str]:
        """The chains that pointed to it when its user was first shown the form."""
        data: Any = self.data
        return list(data.getlist("ticked")) if self.is_bound else self.pointing

    def edit(self) -> dict[str, Any]:
        """Someone else may have given it a chain since, which then stays."""
        ticked, seen = self.cleaned_data["chains"], set(self.shown_ticked)
        codes = [code for code in self.pointing if code in ticked or code not in seen]
        codes += [code for code in ticked if code not in seen]
        base = self.seen(CharacteristicText.model_fields)
        return self.changes() | {"chains": codes, "base": base}


def _chains_of(step: Process) -> list[Chain]:
    outline = Outline(step.study)
    inside = [pk for pk, x in outline.by_id.items() if step.pk in with_its_step(x, outline.by_id)]
    chains = CHAIN.live(step.study).filter(failure_mode__process__in=inside)
    return outline.in_order(chains.select_related("characteristic"))


def _id_in(request: HttpRequest, name: str) -> int:
    given = request.GET.get(name, "")
    return int(given) if given.isdecimal() and len(given) < 18 else 0


def _from_chain(study: Study, chain: Chain) -> dict[str, Any]:
    """What the chain's own line of the plan says so far."""
    texts = plan.details_of(plan.plan_line(study, chain.pk).details)
    kind = next((x for x in KINDS if texts[f"{x}_characteristic"].strip()), "product")
    named = {"kind": kind, "name": texts[f"{kind}_characteristic"], "chains": [chain.code]}
    return texts | named | {"special_class": chain.special_characteristic}


@study_page(get=Right.CONTRIBUTE, post=Right.CONTRIBUTE)
def new_characteristic(request: HttpRequest, member: Member) -> HttpResponse:
    study, initial = member.study, {}
    if chain_id := _id_in(request, "chain"):
        chain = CHAIN.get(study, chain_id)
        step, initial = step_of(chain.failure_mode.process), _from_chain(study, chain)
    elif process_id := _id_in(request, "process"):
        step = step_of(PROCESS.get(study, process_id))
    else:
        outline = Outline(study)
        steps = [(x, "› " * outline.depths[x.pk]) for x in plan.steps_in(outline)]
        if len(steps) != 1:
            return render(request, "controls/choose_step.html", {"steps": steps})
        step = steps[0][0]
    form = bound(CharacteristicForm, request, step=step, own=None, initial=initial)
    if submit(
        form, lambda data: characteristics.add_characteristic(member, data | {"process": step.pk})
    ):
        messages.success(request, _("The characteristic is in the control plan."))
        return redirect("control-plan", study.pk)
    return render(request, "controls/characteristic.html", {"form": form, "step": step})


@study_page(get=Right.CONTRIBUTE, post=Right.CONTRIBUTE)
def edit_characteristic(
    request: HttpRequest, member: Member, characteristic_id: int
) -> HttpResponse:
    own = characteristics.characteristic_of(member.study, characteristic_id)
    if "remove" in request.POST:
        characteristics.remove_characteristic(member, characteristic_id)
        messages.success(request, _("The characteristic is removed. The history keeps it."))
        return redirect("control-plan", member.study_id)
    initial = characteristics.facts_of(own)
    form = bound(CharacteristicForm, request, step=own.process, own=own, initial=initial)
    if submit(form, lambda _data: characteristics.edit_characteristic(member, own.pk, form.edit())):
        messages.success(request, _("The control plan is saved."))
        return redirect("control-plan", member.study_id)
    context = {"form": form, "step": own.process, "own": own}
    return render(request, "controls/characteristic.html", context)
