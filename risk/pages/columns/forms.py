from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from risk.common import limits
from risk.common.errors import InvalidError
from risk.common.folding import name_key
from risk.common.shapes import parse
from risk.common.strict_json import parse_json
from risk.worksheet.column_shapes import SeenColumn, distinct
from risk.worksheet.models import CustomColumn


class NewColumnForm(forms.Form):
    use_required_attribute = False

    name = forms.CharField(label=_("Name"), max_length=limits.COLUMN_NAME_CHARACTERS)
    kind = forms.ChoiceField(label=_("Kind"), choices=CustomColumn.Kind.choices, initial="text")
    choices = forms.CharField(
        label=_("Choices, one to a line"), required=False, widget=forms.Textarea({"rows": 3})
    )

    @property
    def is_filled_in(self) -> bool:
        return any((self[name].data or "").strip() for name in ("name", "choices"))

    def typed_choices(self) -> list[str]:
        return [line.strip() for line in self.cleaned_data["choices"].splitlines() if line.strip()]

    def column(self) -> dict[str, Any]:
        facts = {name: self.cleaned_data[name] for name in ("name", "kind")}
        is_choice = facts["kind"] == "choice"
        return facts | ({"choices": distinct(self.typed_choices())} if is_choice else {})


class ColumnForm(NewColumnForm):
    """Each choice has a field of its own, so that typing over one renames it."""

    # The column as its user was shown it, so that only their changes are sent.
    shown = forms.CharField(widget=forms.HiddenInput)
    # Once they have been told of a colleague's change, saving again is their decision.
    warned = forms.BooleanField(widget=forms.HiddenInput, required=False)

    def __init__(self, posted: Any, stored: CustomColumn) -> None:
        prefix, self.stored = f"column{stored.pk}", stored
        self.seen = SeenColumn(name=stored.name, kind=stored.kind, choices=stored.choices)
        try:
            self.seen = parse(SeenColumn, parse_json(posted[f"{prefix}-shown"]))
        except (KeyError, InvalidError):
            posted = None
        initial = {"name": stored.name, "kind": stored.kind, "shown": self.seen.model_dump_json()}
        super().__init__(posted and posted.copy(), prefix=prefix, initial=initial)
        for n, choice in enumerate(self.seen.choices[: limits.CHOICES]):
            self.fields[f"choice{n}"] = forms.CharField(
                initial=choice,
                required=False,
                max_length=200,
                widget=forms.TextInput({"aria-label": _("Choice: %s") % choice}),
            )
        self.fields["choices"].widget.attrs["rows"] = 2
        if self.seen.choices:
            self.fields["choices"].label = _("More choices, one to a line")
        else:
            self.fields["choices"].help_text = _("If you give none, its values become the choices.")

    @property
    def choice_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.removeprefix("choice").isdigit()]

    def warn(self) -> None:
        self.data[self.add_prefix("warned")] = "on"  # type: ignore[index]

    def edit(self) -> dict[str, Any]:
        """Empty if nothing was changed."""
        given, seen = self.column(), self.seen.model_dump()
        if given["kind"] == "choice":
            typed = [self.cleaned_data[field.name] for field in self.choice_fields]
            listed = [*filter(None, typed), *self.typed_choices()]
            given["choices"] = distinct(listed)
            if renames := _renames(self.seen.choices, typed, listed):
                given["renamed_choices"] = renames
        edit = {name: value for name, value in given.items() if value != seen.get(name)}
        return edit | ({"base": seen} if edit and not self.cleaned_data["warned"] else {})


def _renames(before: list[str], typed: list[str], listed: list[str]) -> dict[str, str]:
    """A choice that was only typed into another place is moved, and its cells stay as they are."""
    had, kept = set(map(name_key, before)), list(map(name_key, listed))
    return {
        old: new
        for old, new in zip(before, typed, strict=False)
        if new
        and name_key(old) not in kept
        and (name_key(new) not in had or kept.count(name_key(new)) > 1)
    }
