from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from risk.common.numbers import plain
from risk.pages.studies.forms import RoleForm
from risk.pages.table_form import TableForm
from risk.studies.models import Study

COLUMNS = RoleForm.base_fields | {
    "discipline": forms.CharField(
        label=_("Discipline"),
        max_length=200,
        required=False,
        widget=forms.TextInput(attrs={"placeholder": _("Discipline")}),
    ),
    "weight": forms.FloatField(label=_("Weight"), min_value=0.01, max_value=100),
}


class TeamForm(TableForm):
    def __init__(self, study: Study, data: QueryDict | None = None) -> None:
        super().__init__(data)
        self.members, self.experts = [], []
        for member in study.members.select_related("user").order_by("pk"):
            values = {"role": member.role, "discipline": member.discipline}
            cells = self.add_row(f"members.{member.pk}", member.user.name, COLUMNS, values)
            self.members.append((member, cells))
        for expert in study.experts.order_by("name", "pk"):
            weight = {"weight": plain(expert.weight)}
            cells = self.add_row(f"experts.{expert.pk}", expert.name, COLUMNS, weight)
            self.experts.append((expert, cells))

    def request(self) -> dict[str, list[dict[str, Any]]]:
        body: dict[str, list[dict[str, Any]]] = {}
        for row, changes in self.changed_rows().items():
            table, pk = row.split(".")
            body.setdefault(table, []).append({"id": int(pk), **changes})
        return body
