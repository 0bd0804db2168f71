from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from risk.common import limits
from risk.common.numbers import plain
from risk.pages.table_form import TableForm
from risk.scales.criteria import Criteria
from risk.scales.definitions import Term

NUMBER_FIELDS = ("value", "lower", "middle", "upper")


class CriterionForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200)
    levels = forms.TypedChoiceField(
        label=_("Values are"),
        choices=[("", _("Measured")), (10, _("Rated 1–10")), (5, _("Rated 1–5"))],
        coerce=int,
        empty_value=None,
        required=False,
    )
    unit = forms.CharField(label=_("Unit, if measured"), max_length=200, required=False)
    riskier = forms.ChoiceField(
        label=_("Riskier is"), choices=[("higher", _("Higher")), ("lower", _("Lower"))]
    )


class CriteriaForm(TableForm):
    def __init__(self, criteria: Criteria, data: QueryDict | None = None) -> None:
        super().__init__(data)
        unit = forms.CharField(label=_("Unit"), max_length=200, required=False)
        unit.widget.attrs |= {"size": 8, "placeholder": unit.label}
        columns = CriterionForm.base_fields | {"unit": unit}
        self.rows = []
        for each in criteria.all:
            scale = criteria.current_scales.get(each.scale_key)
            values = {"name": each.name, "riskier": each.riskier}
            values |= {} if scale else {"unit": each.unit}
            self.rows.append((each, scale, self.add_row(each.key, each.name, columns, values)))


class ScaleForm(forms.Form):
    name = forms.CharField(label=_("Name of the scale"), max_length=200)
    base_version = forms.IntegerField(widget=forms.HiddenInput)
    same_meaning = forms.BooleanField(
        label=_("I am only correcting or translating words; no level changes its meaning"),
        required=False,
    )


class TermForm(forms.Form):
    key = forms.CharField(widget=forms.HiddenInput, required=False)
    value = forms.FloatField(label=_("Value"), min_value=0)
    label = forms.CharField(label=_("Word"), max_length=200)
    guidance = forms.CharField(
        label=_("Guidance"),
        required=False,
        max_length=limits.TEXT_CHARACTERS,
        widget=forms.Textarea(attrs={"rows": 2}),
    )
    one_in = forms.FloatField(label=_("Rate: 1 in"), required=False, min_value=1)
    lower = forms.FloatField(label=_("Fuzzy low"), required=False, min_value=0)
    middle = forms.FloatField(label=_("Fuzzy middle"), required=False, min_value=0)
    upper = forms.FloatField(label=_("Fuzzy high"), required=False, min_value=0)

    def __init__(self, *args: Any, numbers_fixed: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if numbers_fixed:
            for name in NUMBER_FIELDS:
                self.fields[name].widget.attrs["readonly"] = True

    def term(self) -> dict[str, Any]:
        data = self.cleaned_data
        fuzzy = [data["value"] if data[name] is None else data[name] for name in NUMBER_FIELDS[1:]]
        words = {name: data[name] for name in ("label", "guidance", "value", "one_in")}
        return words | {"key": data["key"] or str(plain(data["value"])), "fuzzy": fuzzy}


def initial_values(term: Term) -> dict[str, Any]:
    numbers = dict(zip(NUMBER_FIELDS, map(plain, [term.value, *term.fuzzy]), strict=True))
    rate = plain(term.one_in) if term.one_in else None
    return term.model_dump(include={"key", "label", "guidance"}) | numbers | {"one_in": rate}
