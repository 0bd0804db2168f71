"""A table with one Save."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from django import forms
from django.forms.boundfield import BoundField
from django.http import QueryDict
from django.utils.translation import gettext as _

from risk.common.pages import ChangesForm


class TableForm(ChangesForm):
    """Its fields are named "row.column", which is also where a service's refusal points."""

    def __init__(self, data: QueryDict | None = None) -> None:
        super().__init__(None if data is None else data.dict())

    def add_row(
        self, row: str, title: str, columns: Mapping[str, forms.Field], values: Mapping[str, Any]
    ) -> dict[str, BoundField]:
        for column, value in values.items():
            name, field = f"{row}.{column}", deepcopy(columns[column])
            field.widget.attrs["aria-label"] = f"{field.label}: {title}"
            field.show_hidden_initial = True
            self.fields[name], self.initial[name] = field, value
            if self.is_bound and name not in self.data:
                # Someone else has added the row since the page was shown.
                self.data = {**self.data, name: value, f"initial-{name}": value}
        return {column: self[f"{row}.{column}"] for column in values}

    def clean(self) -> None:
        gone = (name for name in self.data if name not in self.fields)
        if any(self.data.get(f"initial-{x}", self.data[x]) != self.data[x] for x in gone):
            raise forms.ValidationError(
                _("Someone has removed a row that you changed. Save again to keep the others.")
            )

    def changed_rows(self) -> dict[str, dict[str, Any]]:
        rows: dict[str, dict[str, Any]] = {}
        for name, value in self.changes().items():
            row, _dot, column = name.rpartition(".")
            rows.setdefault(row, {})[column] = value
        return rows
