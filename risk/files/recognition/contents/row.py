"""One row under the headings, by role."""

from dataclasses import dataclass, field

from risk.files.recognition.layout.columns import Column
from risk.files.recognition.layout.layout import VALUE_ROLES
from risk.files.recognition.words.roles import CLASSIC_KEYS
from risk.files.recognition.words.written_ratings import (
    numbers_in,
)

FAILURE_ROLES = frozenset({"failure_mode", "effect", "cause"})
LEVEL_ROLES = ("item", "process", "element")


@dataclass(slots=True)
class Row:
    index: int
    # By role: what the row's own cells hold, and what a cell merged down from above does.
    own: dict[str, str] = field(default_factory=dict)
    merged: dict[str, str] = field(default_factory=dict)
    separate: dict[Column, str] = field(default_factory=dict)
    # The roles whose cell has a ditto mark.
    dittos: frozenset[str] = frozenset()
    banner: str = ""
    after_gap: bool = False
    is_literal: bool = False
    # Its separators outnumber those of the headings.
    is_shifted: bool = False

    def shown(self, role: str) -> str:
        return self.own.get(role) or self.merged.get(role, "")

    @property
    def has_values(self) -> bool:
        return any(numbers_in(self.own[key]) for key in CLASSIC_KEYS if key in self.own) or any(
            column.role in VALUE_ROLES for column in self.separate
        )
