from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.common.errors import found
from risk.common.folding import folded
from risk.common.pages import bound, page_of, submit
from risk.editing import effects
from risk.editing.cells import edit_cells
from risk.editing.typed_ratings import effects_being_rated
from risk.pages.access import study_page
from risk.pages.consensus.answers import answers_for
from risk.pages.effects.forms import EffectForm, MergeForm, SeverityForm
from risk.ratings.confirming import confirm_ratings
from risk.ratings.effect_list import EffectLine, alike_effects, effect_lines, most_like
from risk.ratings.models import StandingValue
from risk.ratings.reading import lines_of
from risk.ratings.rewording import what_was_rated
from risk.scales.criteria import Criteria
from risk.scales.definitions import ScaleDefinition
from risk.studies.access import Right
from risk.studies.models import Member
from risk.worksheet.effects import effect_of, live_effects
from risk.worksheet.structure import CHAIN, SEVERITY, Outline
from risk.worksheet.words import effect_levels

MOST_TO_CHOOSE_FROM = 300


@study_page(get=Right.READ, post=Right.CONTRIBUTE)
def effect_list(request: HttpRequest, member: Member) -> HttpResponse:
    study, query = member.study, request.GET.dict()
    if code := query.get("code"):
        effect = found(live_effects(study).filter(code=code).first(), _("There is no such effect."))
        return redirect("effect", study.pk, effect.pk)
    form = bound(EffectForm, request, kind=study.kind)
    if added := submit(form, lambda data: effects.add_effect(member, data)):
        return redirect("effect", study.pk, added.pk)
    lines, words = effect_lines(study), folded(query.get("q", "")).split()
    shown = [
        line
        for line in lines
        if all(word in folded(f"{line.effect.code} {line.effect.text}") for word in words)
        and (query.get("show") != "unrated" or line.severity.value is None)
    ]
    listed = page_of(request, shown)
    named = CHAIN.live(study).filter(code__in={x for line in listed for x in line.chains[:3]})
    context = {
        "page": listed,
        "chains": {chain.code: chain for chain in named.select_related("failure_mode")},
        "query": query,
        "has_any": bool(lines),
        "unrated": sum(line.severity.value is None and bool(line.chains) for line in lines),
        "alike": alike_effects([line.effect for line in lines]),
        "levels": effect_levels(study.kind),
        "scale": _scale(Criteria(study)),
        "being_rated": effects_being_rated(study),
        "open_round": study.rounds.filter(is_open=True).first(),
        "form": form,
    }
    return render(request, "effects/list.html", context)


@study_page(get=Right.READ, post=Right.CONTRIBUTE)
def effect_page(request: HttpRequest, member: Member, effect_id: int) -> HttpResponse:
    study, criteria = member.study, Criteria(member.study)
    [line] = effect_lines(study, [effect_of(study, effect_id)])
    forms, effect = _forms(request, member, line, _scale(criteria)), line.effect
    if request.method == "POST" and (response := _take(request, member, line, forms)):
        return response
    chains = Outline(study).in_order(CHAIN.live(study).filter(effect_links__effect=effect))
    listed = page_of(request, chains)
    rated = StandingValue.objects.filter(effect=effect).values_list("rated_texts", flat=True)
    context = forms | answers_for(request, member, effect)
    context |= {
        "line": line,
        "effect": effect,
        "level": effect_levels(study.kind).get(effect.level),
        "page": listed,
        "lines": lines_of(study, criteria, list(listed)),
        "was": what_was_rated(rated.first() or {}),
        "is_being_rated": effect.pk in effects_being_rated(study),
    }
    return render(request, "effects/effect.html", context)


def _scale(criteria: Criteria) -> ScaleDefinition | None:
    severity = criteria.by_key.get(SEVERITY)
    return (
        criteria.histories[severity.scale_key].current if severity and severity.scale_key else None
    )


def _forms(
    request: HttpRequest, member: Member, line: EffectLine, scale: ScaleDefinition | None
) -> dict[str, Any]:
    def data(name: str) -> Any:
        return request.POST if request.POST.get("do") == name else None

    effect, typed = line.effect, line.severity.typed
    initial = {"text": effect.text, "level": effect.level}
    others = most_like(effect, list(live_effects(member.study)))[:MOST_TO_CHOOSE_FROM]
    forms: dict[str, Any] = {
        "edit": EffectForm(data("edit"), initial=initial, kind=member.study.kind)
    }
    if others:
        forms["merge"] = MergeForm(
            data("merge"), others=others, initial={"into": request.GET.get("into")}
        )
    if scale and not effect.higher_mode:
        low, high = scale.span_of(typed)
        seen = {"value": low if low == high else "", "base": typed}
        forms["rate"] = SeverityForm(data("rate"), scale=scale, initial=seen)
    return forms


def _take(
    request: HttpRequest, member: Member, line: EffectLine, forms: dict[str, Any]
) -> HttpResponse | None:
    """None leaves the refusal on its form."""
    effect, wanted = line.effect, request.POST.get("do")
    cell = {"effect": effect.code, "criterion": SEVERITY}
    here = redirect("effect", member.study_id, effect.pk)

    def edit(_data: dict[str, Any]) -> Any:
        given = forms["edit"].changes() | {"base": forms["edit"].seen(["text"])}
        return effects.edit_effect(member, effect.pk, given)

    def rate(data: dict[str, Any]) -> bool:
        given = data if data["value"] else {"clear": True, "base": data["base"]}
        edit_cells(member, {"ratings": [cell | given]})
        return True

    if wanted == "remove":
        effects.remove_effect(member, effect.pk)
        return redirect("effects", member.study_id)
    if wanted == "confirm":
        version = request.POST.get("text_version", "")
        confirm_ratings(
            member, [cell | {"text_version": int(version[:6]) if version.isdecimal() else None}]
        )
        return here
    if wanted == "merge" and wanted in forms:
        if kept := submit(forms[wanted], lambda x: effects.merge_effect(member, effect.pk, x)):
            messages.success(
                request,
                _("%(old)s is merged into %(new)s.") % {"old": effect.code, "new": kept.code},
            )
            return redirect("effect", member.study_id, kept.pk)
    elif wanted in forms and submit(forms[wanted], edit if wanted == "edit" else rate):
        messages.success(request, _("Saved, for all its chains."))
        return here
    return None
