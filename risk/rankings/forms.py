"""The method picker, built from the methods' declarations."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from methods.core.types import Criterion
from methods.parameters import Choice, Number, Parameter, Weights
from methods.registry import METHODS, default_method

MANUAL = "manual"


class RankingForm(forms.Form):
    method = forms.ChoiceField(choices=[(key, method.name) for key, method in METHODS.items()])

    def __init__(
        self, *args: Any, criteria: list[Criterion], round_numbers: list[int], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.criteria = criteria
        self.fields["method"].initial = default_method(criteria).key
        self.parameters = {p.key: p for method in METHODS.values() for p in method.parameters}
        for parameter in self.parameters.values():
            self.fields[parameter.key] = _field_for(parameter)
        for criterion in criteria:
            self.fields[f"weight-{criterion.key}"] = forms.FloatField(
                label=criterion.name, min_value=0, initial=1, required=False
            )
        if round_numbers:
            earlier = [(n, _("After round %(number)d") % {"number": n}) for n in round_numbers]
            self.fields["round"] = forms.TypedChoiceField(
                label=_("Values as they stood"),
                choices=[("", _("Now")), *earlier],
                coerce=int,
                empty_value=None,
                required=False,
            )

    def method_choices(self) -> list[dict[str, Any]]:
        return [
            {
                "method": method,
                "obstacle": method.obstacle(self.criteria),
                "parameters": " ".join(parameter.key for parameter in method.parameters),
            }
            for method in METHODS.values()
        ]

    def parameter_fields(self) -> list[forms.BoundField]:
        return [self[key] for key in self.parameters]

    def weight_fields(self) -> list[forms.BoundField]:
        return [self[f"weight-{criterion.key}"] for criterion in self.criteria]

    def request(self) -> dict[str, Any]:
        """The request as the API would take it. A default is left unsaid."""
        data = self.cleaned_data
        params = {
            parameter.key: data[parameter.key]
            for parameter in METHODS[data["method"]].parameters
            if data[parameter.key] not in (None, "", parameter.default)
        }
        if params.get("weights") == MANUAL:
            params["weights"] = {c.key: data[f"weight-{c.key}"] for c in self.criteria}
        return {"method": data["method"], "params": params, "round": data.get("round")}


def _field_for(parameter: Parameter) -> forms.Field:
    common: dict[str, Any] = {
        "label": parameter.label,
        "help_text": parameter.help,
        "initial": parameter.default,
        "required": False,
    }
    if isinstance(parameter, Number):
        return forms.FloatField(min_value=parameter.minimum, max_value=parameter.maximum, **common)
    if isinstance(parameter, Weights):
        return forms.ChoiceField(
            choices=[*parameter.options.items(), (MANUAL, _("My own"))], **common
        )
    if isinstance(parameter, Choice):
        return forms.ChoiceField(choices=list(parameter.options.items()), **common)
    raise TypeError(f"No form field for {type(parameter).__name__}")
