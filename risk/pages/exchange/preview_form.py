"""The preview's controls. They stay in the address, so the page can be reloaded."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from risk.exchange.import_reports import ImportReport
from risk.files.recognition.layout.columns import Column
from risk.files.recognition.reading import EVERY_SHEET, Reading
from risk.files.recognition.words.roles import NEW_COLUMN_ROLES, OWN_ROLES, ROLES
from risk.files.tables.decoding import NAMES
from risk.worksheet.custom_cells import CUSTOM
from risk.worksheet.models import CustomColumn

FROM_FILE = ("", _("Tell from the file"))
SEPARATORS = {",": _("Comma"), ";": _("Semicolon"), "\t": _("Tab"), "|": _("Bar")}
# Choices about columns were made for one table, and mean nothing in another.
TABLE_FIELDS = ("sheet", "header_row", "separator")


def options_in(query: Mapping[str, str]) -> dict[str, Any]:
    """Only what the user chose: the rest is worked out anew each time."""
    options: dict[str, Any] = {
        name: query[name] for name in PreviewForm.base_fields if query.get(name)
    }
    if query.get("sheet", "") != query.get("was-sheet", query.get("sheet", "")):
        options.pop("header_row", None)
    for name in ("header_row", "scale"):
        with suppress(KeyError, ValueError):
            options[name] = int(options[name])
    if all(query.get(x, "") == query.get(f"was-{x}", query.get(x, "")) for x in TABLE_FIELDS):
        options["mapping"] = {
            name.removeprefix("column-"): role
            for name, role in query.items()
            if name.startswith("column-") and role
        }
        options["words"] = {}
        for name, number in query.items():
            if name.startswith("word-") and number:
                with suppress(ValueError):
                    options["words"].setdefault(name[5:6], {})[name[7:]] = float(number)
    return options


def _new_column(kind: str) -> Any:
    return {
        "": _("New column, of the kind that its cells show"),
        "text": _("New column of text"),
        "choice": _("New column of choices"),
        "date": _("New column of dates"),
    }[kind]


def _label_of(role: str) -> Any:
    return (ROLES | OWN_ROLES).get(role, _("Custom column"))


def _choice(label: Any, choices: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=choices, required=False)


class PreviewForm(forms.Form):
    name = forms.CharField(label=_("Name of the study"), max_length=200, required=False)
    sheet = _choice(_("Sheet"), [])
    encoding = _choice(_("Encoding"), [])
    separator = _choice(_("Separator"), [])
    header_row = forms.IntegerField(label=_("Last row of headings"), min_value=1, required=False)
    scale = _choice(
        _("Scale"),
        [
            FROM_FILE,
            *((n, f"1–{n}") for n in (3, 4, 5, 6, 7, 10, 20, 100)),
            ("values", _("The numbers in use")),
        ],
    )
    worst = _choice(
        _("Worst rating"),
        [FROM_FILE, ("highest", _("The highest")), ("lowest", _("1, the lowest"))],
    )
    after = _choice(
        _("Ratings after action"),
        [("", _("Only expected")), ("achieved", _("Achieved: rank by them"))],
    )
    decimal = _choice(_("Numbers"), [FROM_FILE, (".", "1,234.5"), (",", "1.234,5")])
    dates = _choice(
        _("Dates"), [FROM_FILE, ("day-first", "31/12/2026"), ("month-first", "12/31/2026")]
    )

    def __init__(
        self,
        report: ImportReport | None,
        options: dict[str, Any],
        *,
        is_new: bool,
        custom: Iterable[CustomColumn] = (),
        has_several_sheets: bool = False,
    ) -> None:
        """`custom` are the custom columns of the study that the file goes into."""
        super().__init__(initial=options)
        self.custom_roles = {CUSTOM + each.key: each.name for each in custom}
        self.custom_roles |= {role: _new_column(kind) for role, kind in NEW_COLUMN_ROLES.items()}
        self.report, self.options = report or ImportReport(name="", chains=0), options
        read, fields = self.report, self.fields
        sheets: dict[str, Any] = {name: name for name in read.sheets}
        if is_new and has_several_sheets:
            sheets[EVERY_SHEET] = _("All sheets")
        for name, found, choices in (
            ("sheet", read.sheet, sheets),
            ("encoding", read.encoding, NAMES),
            ("separator", read.separator, SEPARATORS),
        ):
            # Without a report the file could not be read, perhaps because of this very choice.
            if found or (report is None and (choices or name in options)):
                shown = choices.get(found, found)
                first = (
                    ("", _("%s (detected)") % shown) if found and name not in options else FROM_FILE
                )
                fields[name].choices = [first, *choices.items()]  # type: ignore[attr-defined]
            else:
                del fields[name]
        fields["name"].widget.attrs["placeholder"] = read.name
        fields["header_row"].widget.attrs["placeholder"] = read.header_row or ""
        for name in () if is_new else ("name", "scale"):
            del fields[name]
        if not (is_new or "worst" in options or any(x.code == "direction" for x in read.doubts)):
            del fields["worst"]
        if not any(column.role.endswith("_after") for column in read.columns):
            del fields["after"]

    @property
    def shown_for(self) -> dict[str, Any]:
        return {f"was-{name}": self.options.get(name, "") for name in TABLE_FIELDS}

    @property
    def columns(self) -> list[dict[str, Any]]:
        """Kept for programs written against the release."""
        chosen = self.options.get("mapping", {})
        return [
            dict(column)
            | {"chosen": chosen.get(column.column, ""), "label": _label_of(column.role)}
            for column in self.report.columns
        ]

    def role_of(self, column: Column, reading: Reading, prefix: str) -> dict[str, Any]:
        """`prefix` names the sheet, where it is not the first of those that are read."""
        label = _label_of(column.role)
        if custom := reading.contents.columns.get(column.letter):
            label = custom.name if column.target else _new_column(custom.kind)
        return {
            "field": f"column-{prefix}{column.letter}",
            "heading": column.title[:200],
            "chosen": self.options.get("mapping", {}).get(prefix + column.letter, ""),
            "label": label,
            "custom": custom,
        }

    @property
    def words(self) -> list[dict[str, Any]]:
        chosen = self.options.get("words", {})
        return [
            {
                "criterion": each,
                "word": word,
                "read": number,
                "chosen": chosen.get(each.key, {}).get(word),
            }
            for each in self.report.criteria
            for word, number in each.words.items()
        ]

    roles = ROLES
