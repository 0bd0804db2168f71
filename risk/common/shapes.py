"""The shapes of input. Services parse with these, whether a page, the API or a file sent it."""

from datetime import UTC, date, datetime
from operator import is_
from typing import Annotated, Any, TypeVar

import pydantic
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _
from pydantic import (
    AfterValidator,
    AwareDatetime,
    BeforeValidator,
    Field,
    StringConstraints,
    WithJsonSchema,
)
from pydantic_core import ErrorDetails

from risk.common import limits
from risk.common.errors import MOST_PROBLEMS, InvalidError, Problem

Model = TypeVar("Model", bound=pydantic.BaseModel)
ROWS_TRIED_FIRST, MOST_FAULTS_DESCRIBED = 500, 100_000


class Shape(pydantic.BaseModel):
    # An unknown key is refused: ignoring a misspelt one would lose its data in silence.
    model_config = pydantic.ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)

    def given(self, *left_out: str) -> dict[str, Any]:
        """The fields that the sender set."""
        names = [name for name in type(self).model_fields if name in self.model_fields_set]
        return {name: getattr(self, name) for name in names if name not in left_out}


def _unix_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def whole_number_as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _one_line(text: str) -> str:
    if not text.isprintable():
        raise ValueError(_("Use printable characters on one line."))
    return text


def _email(text: str) -> str:
    try:
        validate_email(text)
    except ValidationError:
        raise ValueError(_("This is not an email address.")) from None
    return text.lower()


def _plausible_moment(moment: datetime) -> datetime:
    if not 1900 <= moment.year < 3000:
        raise ValueError(_("The year must be from 1900 to 2999."))
    return moment.astimezone(UTC)


def _written_day(value: Any) -> Any:
    try:
        return date.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        raise ValueError(_("Write the date as in 2026-03-31.")) from None


def _no_null(text: str) -> str:
    if "\x00" in text:
        raise ValueError(_("The text holds a null character."))
    return text


def _stripped(least: int, most: int) -> StringConstraints:
    return StringConstraints(strip_whitespace=True, min_length=least, max_length=most)


Text = Annotated[str, Field(max_length=limits.TEXT_CHARACTERS), AfterValidator(_unix_line_ends)]
Statement = Annotated[str, _stripped(1, limits.TEXT_CHARACTERS), AfterValidator(_unix_line_ends)]
Label = Annotated[str, _stripped(0, 200), AfterValidator(_no_null)]
Name = Annotated[str, _stripped(1, 200), AfterValidator(_no_null)]
Code = Annotated[
    str, _stripped(1, 64), AfterValidator(_one_line), BeforeValidator(whole_number_as_text)
]
# Keys go into addresses and form field names.
Key = Annotated[
    str,
    StringConstraints(pattern=r"^[\w-]+$", max_length=40),
    # In JSON Schema that pattern would allow only English letters.
    WithJsonSchema({"type": "string", "maxLength": 40, "description": "Letters, digits, - and _"}),
]
Email = Annotated[str, _stripped(1, 254), AfterValidator(_email)]
Secret = Annotated[str, Field(min_length=1, max_length=1000)]
Id = Annotated[int, Field(ge=1, lt=2**63)]
Count = Annotated[int, Field(ge=0, le=1_000_000)]
Ordinal = Annotated[int, Field(ge=1, le=1_000_000)]
Day = Annotated[date, BeforeValidator(_written_day)]
Moment = Annotated[AwareDatetime, Field(strict=False), AfterValidator(_plausible_moment)]


def parse(shape: type[Model], data: Any) -> Model:
    try:
        # A million faulty rows would take gigabytes to describe, so the first few go ahead.
        if (start := _start_of(data)) is not data:
            shape.model_validate(start)
        return shape.model_validate(data)
    except pydantic.ValidationError as error:
        if error.error_count() > MOST_FAULTS_DESCRIBED:
            message = _("This has %s faults. Send fewer rows, to see what they are.")
            raise InvalidError.of("", "invalid", message % f"{error.error_count():,}") from None
        details = error.errors(include_url=False, include_input=False)[:MOST_PROBLEMS]
        raise InvalidError([_problem(detail) for detail in details]) from None


def _start_of(data: Any) -> Any:
    """With each long list cut short. The very same object if there is none."""
    if isinstance(data, list):
        items = [_start_of(x) for x in data[:ROWS_TRIED_FIRST]]
        return data if len(items) == len(data) and all(map(is_, items, data)) else items
    if isinstance(data, dict):
        cut = {
            k: y
            for k, x in data.items()
            if isinstance(x, dict | list) and (y := _start_of(x)) is not x
        }
        return data | cut if cut else data
    return data


def _problem(detail: ErrorDetails) -> Problem:
    context = detail.get("ctx", {})
    known = {
        "missing": ("required", _("This is required.")),
        "extra_forbidden": ("unknown_field", _("There is no such field. Check its spelling.")),
        "string_too_short": ("required", _("This cannot be empty.")),
        "string_too_long": ("limit", _("The limit is %(max_length)d characters.")),
        "too_long": ("limit", _("The limit is %(max_length)d entries.")),
        "too_short": ("invalid", _("Give at least %(min_length)d.")),
        "string_pattern_mismatch": ("invalid", _("Use only letters, digits, - and _.")),
        "model_type": ("invalid", _("A JSON object is expected here.")),
        "list_type": ("invalid", _("A JSON list is expected here.")),
        "value_error": ("invalid", "%(error)s"),
    }
    code, message = known.get(detail["type"], ("invalid", ""))
    return Problem.at(detail["loc"], code, message % context if message else f"{detail['msg']}.")
