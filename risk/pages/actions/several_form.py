from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from risk.actions.models import Action
from risk.common.pages import DAY
from risk.pages.actions.forms import possible_owners
from risk.studies.models import Member

UNCHANGED, NOBODY = ("", gettext_lazy("Stays as it is")), "nobody"


class SeveralActionsForm(forms.Form):
    """The ticks are in the table's rows."""

    owner = forms.ChoiceField(label=gettext_lazy("Owner"), required=False)
    owner_name = forms.CharField(
        label=gettext_lazy("Or someone outside the team"), max_length=200, required=False
    )
    due = forms.DateField(label=gettext_lazy("Due"), required=False, widget=DAY)
    undated = forms.BooleanField(label=gettext_lazy("No date"), required=False)
    status = forms.ChoiceField(
        label=gettext_lazy("Status"), choices=[UNCHANGED, *Action.Status.choices], required=False
    )

    def __init__(self, *args: Any, member: Member, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        owners = [UNCHANGED, *possible_owners(member.study).items(), (NOBODY, _("Nobody"))]
        self.fields["owner"].choices = owners  # type: ignore[attr-defined]
        if not member.contributes:
            self.fields = {"status": self.fields["status"]}
        ticks = forms.CheckboxSelectMultiple().value_from_datadict(self.data, self.files, "ids")
        self.ticked = [int(x) for x in ticks or [] if x.isdecimal() and len(x) < 19]

    def clean(self) -> None:
        data = self.cleaned_data
        if not self.ticked:
            self.add_error(None, _("Tick the actions that are to change."))
        if data.get("owner") and data.get("owner_name"):
            self.add_error("owner_name", _("Choose an owner or type one, but not both."))
        if data.get("due") and data.get("undated"):
            self.add_error("due", _("Give a date or tick “No date”, but not both."))

    def request(self) -> dict[str, Any]:
        body = {name: value for name, value in self.cleaned_data.items() if value}
        if body.get("owner") == NOBODY:
            body["owner"] = None
        if body.pop("undated", False):
            body["due"] = None
        return body | {"ids": self.ticked}
