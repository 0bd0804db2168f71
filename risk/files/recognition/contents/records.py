"""What a sheet says, before it becomes a study."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from risk.files.recognition.words.roles import Doubts
from risk.scales.criteria import CriterionFacts


class Written(NamedTuple):
    """A rating or a measurement: one number, or the two ends of a range."""

    cell: str
    text: str
    # Empty if the text is no number.
    ends: tuple[float, ...]

    @property
    def number(self) -> float | None:
        return sum(self.ends) / len(self.ends) if self.ends else None


@dataclass(eq=False)
class ProcessRecord:
    name: str
    parent: "ProcessRecord | None" = None
    function: str = ""
    requirement: str = ""

    @property
    def depth(self) -> int:
        depth, above = 0, self.parent
        while above:
            depth, above = depth + 1, above.parent
        return depth


@dataclass(eq=False)
class ModeRecord:
    process: ProcessRecord
    name: str
    code: str = ""


@dataclass
class ActionRecord:
    description: str
    kind: str = "prevention"
    owner: str = ""
    due: date | None = None
    status: str = ""
    evidence: str = ""
    completed_on: date | None = None
    written: dict[str, Written] = field(default_factory=dict)
    expected: dict[str, Any] = field(default_factory=dict)

    @property
    def implied_status(self) -> str:
        return self.status or ("completed" if self.evidence or self.completed_on else "open")


@dataclass(eq=False)
class ChainRecord:
    row: int
    mode: ModeRecord
    code: str = ""
    # From one of our own exports, in which a blank is a blank.
    is_literal: bool = False
    texts: dict[str, str] = field(default_factory=dict)
    actions: list[ActionRecord] = field(default_factory=list)
    stated_rpn: Written | None = None
    # By the criterion's key: as written, and then as values on its scale.
    written: dict[str, Written] = field(default_factory=dict)
    written_achieved: dict[str, Written] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    achieved: dict[str, Any] = field(default_factory=dict)

    def add_text(self, name: str, text: str) -> None:
        self.texts[name] = with_line(self.texts.get(name, ""), text)


@dataclass
class Contents:
    # Parents before their children.
    processes: list[ProcessRecord] = field(default_factory=list)
    chains: list[ChainRecord] = field(default_factory=list)
    criteria: list[CriterionFacts] = field(default_factory=list)
    header: dict[str, str] = field(default_factory=dict)
    doubts: Doubts = field(default_factory=Doubts)


def with_line(lines: str, text: str) -> str:
    """Adds the text below the lines, unless they hold it already."""
    if not lines or not text:
        return lines or text
    return lines if f"\n{text}\n" in f"\n{lines}\n" else f"{lines}\n{text}"
