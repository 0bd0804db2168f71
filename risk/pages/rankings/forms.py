"""The method picker and the comparison's form, built from the methods' declarations."""

from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext as _

from methods.advice import Advice
from methods.core.fuzzy.orderings import orderings_of
from methods.parameters import AUTO, Choice, Flag, Keys, Number, Parameter, Weights
from methods.registry import METHODS
from risk.judging.rounds import team_rounds
from risk.rankings.inputs import stored_input
from risk.studies.models import Study

MANUAL = "manual"
METHOD_CHOICES = [(key, method.name) for key, method in METHODS.items()]


def form_options(study: Study) -> dict[str, Any]:
    numbers = [each.number for each in team_rounds(study)]
    return {
        "study_id": study.pk,
        "advice": Advice(stored_input(study)),
        # With one round, "after it" and "now" are the same choice.
        "round_numbers": numbers if len(numbers) > 1 else [],
    }


class ParameterForm(forms.Form):
    # Those that the form offers; all by default.
    offered: tuple[str, ...] = ()

    def __init__(
        self, *args: Any, study_id: int, advice: Advice, round_numbers: list[int], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.study_id, self.advice, self.criteria = study_id, advice, advice.cells.criteria
        self.suggested, self.why_suggested = advice.suggestion()
        self.suggested_name = METHODS[self.suggested].name
        self.has_ordered_criteria = bool(orderings_of(advice.frozen, None))
        needless = ["draws", "seed"] + ([] if advice.frozen["orderings"] else ["source", "fucom"])
        self.parameters: dict[str, list[Parameter]] = {}
        for parameter in (p for method in METHODS.values() for p in method.parameters):
            if parameter.key not in needless and parameter.key in (self.offered or [parameter.key]):
                self.parameters.setdefault(parameter.key, []).append(parameter)
        for key, variants in self.parameters.items():
            self.fields[f"param-{key}"] = self._field_for(variants)
        for criterion in self.criteria:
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

    def families(self) -> dict[str, list[dict[str, Any]]]:
        families: dict[str, list[dict[str, Any]]] = {}
        for key, method in METHODS.items():
            obstacle = self.advice.obstacles[key]
            families.setdefault(method.family, []).append(
                {
                    "method": method,
                    "obstacle": obstacle,
                    "link": obstacle and self._link_to(obstacle.lacks),
                    "parameters": " ".join(parameter.key for parameter in method.parameters),
                }
            )
        return families

    def parameter_fields(self) -> list[tuple[str, forms.BoundField]]:
        return [(key, self[f"param-{key}"]) for key in self.parameters]

    def weight_fields(self) -> list[forms.BoundField]:
        return [self[f"weight-{criterion.key}"] for criterion in self.criteria]

    def params_for(self, methods: list[str]) -> dict[str, Any]:
        """As the API would take them. A default is left unsaid."""
        data, params = self.cleaned_data, {}
        for parameter in (p for key in methods for p in METHODS[key].parameters):
            value = data.get(f"param-{parameter.key}")
            if value not in (None, "", parameter.default):
                params[parameter.key] = value
        if params.get("weights") == MANUAL:
            params["weights"] = {c.key: data[f"weight-{c.key}"] for c in self.criteria}
        return params

    def _link_to(self, lacks: str) -> tuple[str, str] | None:
        places = {
            "criteria": ("criteria", "", _("Edit the criteria")),
            "ratings": ("worksheet", "?show=unrated", _("Enter ratings")),
            "measurements": ("worksheet", "?view=measurements", _("Enter measurements")),
            "priorities": ("rounds", "?ask=priorities", _("Ask for priorities")),
            "orderings": ("rounds", "?ask=orderings", _("Ask for orderings")),
        }
        if lacks not in places:
            return None
        route, query, text = places[lacks]
        return reverse(route, args=[self.study_id]) + query, text

    def _field_for(self, variants: list[Parameter]) -> forms.Field:
        parameter = variants[0]
        common: dict[str, Any] = {
            "label": parameter.label,
            "help_text": parameter.help,
            "initial": parameter.default,
            "required": False,
        }
        if isinstance(parameter, Number):
            return forms.FloatField(
                min_value=parameter.minimum, max_value=parameter.maximum, **common
            )
        if isinstance(parameter, Flag):
            return forms.BooleanField(**common)
        if isinstance(parameter, Keys):
            choices = [(key, m.name) for key, m in METHODS.items() if m.can_be_fused]
            if parameter.key == "criteria":
                choices = [(c.key, c.name) for c in self.criteria if c.is_rated]
                common["initial"] = [key for key, _name in choices]
            return forms.MultipleChoiceField(
                choices=choices, widget=forms.CheckboxSelectMultiple, **common
            )
        assert isinstance(parameter, Choice | Weights)
        choices = list(parameter.options.items())
        if len({each.default for each in variants}) > 1:
            choices = [("", _("The method's default")), *(c for c in choices if c[0] != AUTO)]
            common["initial"] = ""
        if isinstance(parameter, Weights):
            choices.insert(2, (MANUAL, _("My own")))
        return forms.ChoiceField(choices=choices, **common)


class RankingForm(ParameterForm):
    method = forms.ChoiceField(choices=METHOD_CHOICES)

    def chosen(self) -> list[str]:
        return [self["method"].value() or self.suggested]

    def request(self) -> dict[str, Any]:
        method, number = self.cleaned_data["method"], self.cleaned_data.get("round")
        return {"method": method, "params": self.params_for([method]), "round": number}


class ComparisonForm(ParameterForm):
    offered = ("pool", "weights", "source", "fucom", "level")
    methods = forms.MultipleChoiceField(choices=METHOD_CHOICES)

    def chosen(self) -> list[str]:
        """At first, the suggested method's family."""
        family = METHODS[self.suggested].family
        return self["methods"].value() or [key for key, m in METHODS.items() if m.family == family]

    def request(self) -> dict[str, Any]:
        methods, number = self.cleaned_data["methods"], self.cleaned_data.get("round")
        return {"methods": methods, "params": self.params_for(methods), "round": number}
