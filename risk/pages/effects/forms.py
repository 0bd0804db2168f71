from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from risk.common import limits
from risk.common.pages import ChangesForm
from risk.scales.definitions import ScaleDefinition
from risk.worksheet.models import Effect
from risk.worksheet.words import effect_levels


class EffectForm(ChangesForm):
    text = forms.CharField(label=_("Effect"), max_length=limits.TEXT_CHARACTERS)
    level = forms.ChoiceField(label=_("Who suffers it"), required=False)

    def __init__(self, *args: Any, kind: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["level"].choices = [("", "–"), *effect_levels(kind).items()]  # type: ignore[attr-defined]
        self.track_changes()


class SeverityForm(forms.Form):
    value = forms.ChoiceField(label=_("Severity"), required=False)
    reason = forms.CharField(label=_("Why"), required=False, max_length=limits.TEXT_CHARACTERS)
    base = forms.JSONField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, scale: ScaleDefinition, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        levels = [(x.key, f"{x.value:g} {x.label}") for x in reversed(scale.terms)]
        self.fields["value"].choices = [("", _("None typed")), *levels]  # type: ignore[attr-defined]


class MergeForm(forms.Form):
    into = forms.IntegerField(label=_("The effect that stays"), widget=forms.Select)

    def __init__(self, *args: Any, others: list[Effect], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(x.pk, f"{x.code} {x.text[:120]}") for x in others]
        self.fields["into"].widget.choices = [("", "–"), *choices]
