"""What a custom column may be called, and what its choices may be."""

from collections.abc import Container, Iterable
from itertools import count
from typing import Annotated, Literal

from django.utils.text import slugify
from django.utils.translation import gettext as _
from pydantic import AfterValidator, Field, StringConstraints

from risk.common import limits
from risk.common.errors import InvalidError
from risk.common.folding import folded, name_key
from risk.common.shapes import Count, Key, Name, Shape

ColumnKind = Literal["text", "choice", "date"]
# Under one of these names a custom column would take a standard one's cells in an import.
STANDARD_NAMES = frozenset(
    {"code", "chain code", "mode code", "process", "step", "process step", "function"}
    | {"requirement", "mode", "failure mode", "potential failure mode", "effect", "effects"}
    | {"cause", "causes", "prevention", "prevention control", "detection control", "class"}
    | {"s", "o", "d", "severity", "occurrence", "detection", "rpn", "ap", "action priority"}
    | {"action", "actions", "recommended action", "notes", "remarks", "justification"}
)


def one_line(text: str) -> str:
    return " ".join("".join(x if x.isprintable() else " " for x in text).split())


def _plain_line(text: str) -> str:
    if not one_line(text):
        raise ValueError(_("This cannot be empty."))
    return one_line(text)


def distinct(texts: Iterable[str]) -> list[str]:
    """The first spelling of each."""
    first: dict[str, str] = {}
    for text in texts:
        first.setdefault(name_key(text), text)
    return list(first.values())


def _all_different(choices: list[str]) -> list[str]:
    if len(distinct(choices)) < len(choices):
        raise ValueError(_("Two of the choices are the same."))
    return choices


def _starts_with_letter(key: str) -> str:
    # A database takes a number for a place in a list, and not for a key.
    if not key[0].isalpha():
        raise ValueError(_("A column's key starts with a letter."))
    return key


ColumnKey = Annotated[Key, AfterValidator(_starts_with_letter)]
ColumnName = Annotated[
    str,
    StringConstraints(min_length=1, max_length=limits.COLUMN_NAME_CHARACTERS),
    AfterValidator(_plain_line),
]
Choice = Annotated[Name, AfterValidator(_plain_line)]
Choices = Annotated[list[Choice], Field(max_length=limits.CHOICES), AfterValidator(_all_different)]


class NewColumn(Shape):
    name: ColumnName
    kind: ColumnKind = "text"
    choices: Choices = Field([], description="For a column of the kind `choice`")


class ColumnDefinition(NewColumn):
    key: ColumnKey


class SeenColumn(Shape):
    name: str = ""
    kind: str = ""
    choices: list[str] = []


class ColumnEdit(Shape):
    """Only the fields that are sent change. If a value would no longer fit: 409."""

    name: ColumnName = ""
    kind: ColumnKind = "text"
    choices: Choices = Field([], description="A column that becomes a choice has its values'")
    renamed_choices: dict[Choice, Choice] = Field(
        {}, description="From old to new. The cells follow, and two may become one."
    )
    position: Count = Field(0, description="Its new place among the custom columns, from 0")
    base: SeenColumn = Field(
        default_factory=SeenColumn, description="What you last saw. If it has changed since: 409"
    )


def require_choices_fit(column: NewColumn) -> None:
    if column.kind == "choice" and not column.choices:
        raise InvalidError.of("choices", "required", _("Give at least one choice."))
    if column.kind != "choice" and column.choices:
        raise InvalidError.of("choices", "invalid", _("Only a column of choices has choices."))


def key_for(name: str, taken: Container[str]) -> str:
    stem = slugify(folded(name).replace("_", " "), allow_unicode=True)
    stem = (stem if stem[:1].isalpha() else f"column-{stem}")[:34].strip("-")
    return next(key for n in count(1) if (key := stem if n == 1 else f"{stem}-{n}") not in taken)
