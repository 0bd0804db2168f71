"""Scales as values, the same whether they come from the database or from a document."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement, pairwise
from typing import Annotated, Any, NoReturn, Self

from django.utils.translation import gettext as _
from pydantic import Field, WithJsonSchema, field_validator, model_validator

from risk.common import limits
from risk.common.errors import InvalidError
from risk.common.numbers import plain
from risk.common.shapes import Code, Key, Name, Ordinal, Shape, Text

Amount = Annotated[float, Field(ge=0, le=1_000_000)]
_ONE_TERM = {"type": ["number", "string"]}
# Checked against the scale by `span_of`, which can say what would have been right.
RatingValue = Annotated[
    Any,
    WithJsonSchema(
        {
            "description": "A term's value, key or label; [low, high]; or null for can't judge",
            "anyOf": [
                _ONE_TERM,
                {"type": "array", "items": _ONE_TERM, "minItems": 2, "maxItems": 2},
                {"type": "null"},
            ],
        }
    ),
]
# The keys of the lowest and highest term of a rating.
Span = tuple[str, str]
CANNOT_JUDGE: Span = ("", "")


class Term(Shape):
    key: Code
    label: Name
    guidance: Text = ""
    value: Amount
    fuzzy: list[Amount] = Field(default_factory=list, description="[l, m, u]; crisp if left out")
    one_in: Annotated[float, Field(ge=1, le=1e12)] | None = Field(
        None, description="The failure rate: one failure in this many"
    )

    @model_validator(mode="after")
    def _triangle_holds_value(self) -> Self:
        self.fuzzy = self.fuzzy or [self.value] * 3
        if len(self.fuzzy) != 3 or sorted(self.fuzzy) != self.fuzzy:
            raise ValueError(_("A fuzzy number is three numbers, l ≤ m ≤ u."))
        if not self.fuzzy[0] <= self.value <= self.fuzzy[2]:
            raise ValueError(_("The value must lie between its fuzzy number's l and u."))
        return self


class Terms(Shape):
    terms: list[Term] = Field(min_length=2, max_length=limits.SCALE_LEVELS)

    @field_validator("terms")
    @classmethod
    def _distinct_and_rising(cls, terms: list[Term]) -> list[Term]:
        if len({term.key for term in terms}) < len(terms):
            raise ValueError(_("Two levels have the same key."))
        for lower, higher in pairwise(terms):
            if higher.value <= lower.value:
                message = _("Values must rise from level to level, but “%(label)s” does not.")
                raise ValueError(message % {"label": higher.label})
        return terms


class ScaleDefinition(Terms):
    key: Key
    name: Name
    version: Ordinal = 1
    same_meaning: bool = Field(False, description="This version only corrects the wording")

    @cached_property
    def positions(self) -> dict[str, int]:
        return {term.key: position for position, term in enumerate(self.terms)}

    @cached_property
    def numbers(self) -> list[tuple[str, float, list[float]]]:
        """What a ranking computes with. It is fixed once the scale has been used."""
        return [(term.key, term.value, term.fuzzy) for term in self.terms]

    @cached_property
    def _positions_by_value(self) -> dict[float, int]:
        return {term.value: position for position, term in enumerate(self.terms)}

    def term(self, key: str) -> Term:
        return self.terms[self.positions[key]]

    def span_of(self, value: Any, field: str = "value") -> Span:
        if value is None:
            return CANNOT_JUDGE
        if not isinstance(value, list):
            key = self.terms[self.position_of(value, field)].key
            return key, key
        if len(value) != 2:
            raise InvalidError.of(field, "invalid_range", _("A range is [low, high]."))
        low, high = (self.position_of(end, field) for end in value)
        if low > high:
            raise InvalidError.of(field, "invalid_range", _("Give the low end of a range first."))
        return self.terms[low].key, self.terms[high].key

    def value_of(self, low: str, high: str) -> Any:
        """The reverse of `span_of`."""
        if not low:
            return None
        ends = [plain(self.term(key).value) for key in (low, high)]
        return ends[0] if low == high else ends

    def value_at(self, number: float) -> Any:
        """The level with this value, or else the range whose middle is nearest to it."""
        pairs = combinations_with_replacement(self.terms, 2)
        low, high = min(
            pairs, key=lambda x: (abs(x[0].value + x[1].value - 2 * number), -x[0].value)
        )
        return self.value_of(low.key, high.key)

    def position_of(self, value: Any, field: str) -> int:
        if type(value) in (int, float) and value in self._positions_by_value:
            return self._positions_by_value[value]
        if isinstance(value, str):
            if value in self.positions:
                return self.positions[value]
            wanted = value.strip().casefold()
            matches = [
                position
                for position, term in enumerate(self.terms)
                if wanted in (term.label.casefold(), str(plain(term.value)))
            ]
            if len(matches) == 1:
                return matches[0]
        self._refuse(value, field)

    def _refuse(self, value: Any, field: str) -> NoReturn:
        message = _("“%(value)s” is not on the scale “%(scale)s”, which has %(values)s.") % {
            "value": str(value)[:60],
            "scale": self.name,
            "values": ", ".join(str(plain(term.value)) for term in self.terms),
        }
        raise InvalidError.of(field, "off_scale", message)


@dataclass(frozen=True)
class ScaleHistory:
    """All versions of one scale, oldest first."""

    versions: list[ScaleDefinition]

    @property
    def current(self) -> ScaleDefinition:
        return self.versions[-1]

    @cached_property
    def _last_reworded(self) -> dict[str, int]:
        latest: dict[str, int] = {}
        for earlier, later in pairwise(self.versions):
            if not later.same_meaning:
                latest |= {t.key: later.version for t in later.terms if t not in earlier.terms}
        return latest

    def changed_since(self, version: int) -> bool:
        """Whether any level has had its numbers or its meaning changed after that version."""
        return any(
            later.version > version
            and later.terms != earlier.terms
            and (later.numbers != earlier.numbers or not later.same_meaning)
            for earlier, later in pairwise(self.versions)
        )

    def reworded_since(self, version: int, low: str, high: str) -> bool:
        """Whether a rating given on that version names a level whose meaning has changed since."""
        if version == self.current.version or not low:
            return False
        covered = self.current.terms[self.current.positions[low] : self.current.positions[high] + 1]
        return any(self._last_reworded.get(term.key, 0) > version for term in covered)


def histories(definitions: Iterable[ScaleDefinition]) -> dict[str, ScaleHistory]:
    versions: dict[str, list[ScaleDefinition]] = {}
    for definition in sorted(definitions, key=lambda scale: scale.version):
        versions.setdefault(definition.key, []).append(definition)
    return {key: ScaleHistory(found) for key, found in versions.items()}
