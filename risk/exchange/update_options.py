"""The choices for an import into a study, and what it says of each conflict."""

from typing import Any, Literal

from django.utils.translation import gettext as _
from pydantic import Field

from risk.common.numbers import figure
from risk.common.shapes import Label, Shape
from risk.files.recognition.words.roles import ImportOptions

Settling = Literal["theirs", "ours", "refuse"]


class UpdateOptions(ImportOptions):
    conflicts: Settling = Field(
        "theirs", description="Where both changed: the file wins, the study wins, or 409"
    )
    choices: dict[Label, Literal["theirs", "ours"]] = Field(
        default_factory=dict, description="The side that wins single conflicts, by their `id`"
    )
    rows: Literal["match", "add"] = Field(
        "match", description="With `add`, every row becomes a new chain, whatever its code"
    )
    missing: Literal["keep", "delete"] = Field(
        "keep", description="For the chains and actions that were taken out of an export"
    )
    other_study: Literal["accept", "refuse"] = Field(
        "accept", description="With `refuse`, an export of another study gives 409"
    )


class Conflict(Shape):
    id: str
    kind: str = Field(description="`chain`, `action`, `mode`, `effect` or `process`")
    subject: str
    chain: str = Field(description="The code, for a chain and for its actions")
    field: str = Field(description="A text's name or a criterion's key. `row` if one side deleted")
    label: str
    base: Any = Field(description="At the export. Null if it was blank, or is not known")
    ours: Any = Field(description="In the study. For a `row`, its edited fields, or null")
    theirs: Any = Field(description="In the file, likewise")
    taken: Literal["theirs", "ours", ""] = Field(description="Empty while it waits for an answer")

    def shown(self, side: str) -> str:
        value = getattr(self, side)
        if self.field == "row" and side != "base" and not value:
            return _("deleted") if value is None else _("edited")
        return _in_words(value)

    @property
    def text(self) -> str:
        message = _("%(subject)s, %(label)s: “%(ours)s” in the study, “%(theirs)s” in the file.")
        sides = {side: self.shown(side)[:200] for side in ("ours", "theirs")}
        return message % (sides | {"subject": self.subject, "label": self.label})


def _in_words(value: Any) -> str:
    if isinstance(value, dict):
        return "\n".join(f"{name}: {_in_words(x) or '—'}" for name, x in value.items())
    if isinstance(value, list):
        return "–".join(map(_in_words, value))
    return figure(value) if isinstance(value, int | float) else value or ""
