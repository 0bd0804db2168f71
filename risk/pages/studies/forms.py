from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from risk.common.pages import DAY, ChangesForm, long_text
from risk.studies.models import Role, Study
from risk.worksheet.header import header_labels


class StudyBasicsForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200)
    kind = forms.ChoiceField(
        label=_("Kind"),
        choices=Study.Kind.choices,
        help_text=_("A new study's scales are worded to suit its kind."),
    )
    scope = long_text(_("Scope"), _("What the study covers, and what it leaves out."))


class NewStudyForm(StudyBasicsForm):
    scale_size = forms.TypedChoiceField(
        label=_("Scales"),
        coerce=int,
        initial=10,
        choices=[(10, _("1–10 (needed for Action Priority)")), (5, _("1–5"))],
        widget=forms.RadioSelect,
    )


class StudySettingsForm(StudyBasicsForm, ChangesForm):
    # The header's fields get their labels from the study's kind.
    number = forms.CharField(max_length=200, required=False)
    organisation = forms.CharField(max_length=200, required=False)
    location = forms.CharField(max_length=200, required=False)
    customer = forms.CharField(max_length=200, required=False)
    product = forms.CharField(max_length=200, required=False)
    responsible = forms.CharField(max_length=200, required=False)
    started_on = forms.DateField(required=False, widget=DAY)
    revised_on = forms.DateField(required=False, widget=DAY)
    confidentiality = forms.CharField(max_length=200, required=False)
    team = long_text("", _("If it is blank, the forms name the study's members."))
    source = long_text(_("Source"), _("Credit for data that comes from elsewhere."))
    review_months = forms.IntegerField(
        label=_("Months between periodic reviews"),
        min_value=0,
        max_value=120,
        required=False,
        help_text=_("0 for none."),
    )
    review_due = forms.DateField(label=_("Next review"), required=False, widget=DAY)
    hide_names = forms.BooleanField(
        label=_("Hide who gave which answer"),
        help_text=_("In pages, exports, the history and the API. A lead can switch it off again."),
        required=False,
    )
    archived = forms.BooleanField(
        label=_("Archived: keep it out of everyone's list of studies"), required=False
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        labels = header_labels(self.initial.get("kind", ""))
        for name, label in labels.items():
            self.fields[name].label = label
        self.order_fields(["name", "kind", *labels])

    def clean_review_months(self) -> int:
        return self.cleaned_data["review_months"] or 0


class RoleForm(forms.Form):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.EXPERT)
    discipline = forms.CharField(
        label=_("Discipline"),
        max_length=200,
        required=False,
        widget=forms.TextInput(attrs={"placeholder": _("Quality, maintenance, design…")}),
    )


class InvitationForm(RoleForm):
    days = forms.IntegerField(
        label=_("Days until it expires"), min_value=1, max_value=90, initial=7
    )
    reusable = forms.BooleanField(label=_("Several people may use this link"), required=False)


class AddMemberForm(RoleForm):
    email = forms.EmailField(label=_("Email"))
    field_order = ["email"]
