"""What a sheet says, before it becomes a study."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from risk.files.recognition.words.roles import Doubts
from risk.scales.criteria import CriterionFacts
from risk.worksheet.column_shapes import ColumnDefinition


class Written(NamedTuple):
    """A rating or a measurement: one number, or the two ends of a range."""

    cell: str
    text: str
    # Empty if the text is no number.
    ends: tuple[float, ...]

    @property
    def number(self) -> float | None:
        return sum(self.ends) / len(self.ends) if self.ends else None


class FunctionRecord(NamedTuple):
    text: str
    requirement: str = ""


@dataclass(eq=False)
class ProcessRecord:
    name: str
    parent: "ProcessRecord | None" = None
    function: str = ""
    requirement: str = ""
    # The rest is known only from the AIAG & VDA form.
    level: str = ""
    category: str = ""
    functions: list[FunctionRecord] = field(default_factory=list)
    # Its name when we exported it, if we did.
    exported_as: str | None = None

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
    # The text of the function that it fails.
    function: str = ""


@dataclass(eq=False)
class EffectRecord:
    text: str
    level: str = ""
    written: Written | None = None
    # The rest of what is written comes only from our own workbook.
    code: str = ""
    failure_mode: str = ""
    written_achieved: Written | None = None
    exported_as: str | None = None
    # Its severities, on the scale.
    value: Any = None
    achieved: Any = None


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
    # By role: the action priority, and that after action.
    stated_priorities: dict[str, Written] = field(default_factory=dict)
    # From the AIAG & VDA form. Elsewhere a chain's effects are just the lines of its text.
    effects: list[EffectRecord] = field(default_factory=list)
    work_element: ProcessRecord | None = None
    element_function: str = ""
    caused_by: str = ""
    # Under custom columns: as written, by column and row, and then as values, by key.
    custom_cells: dict[int, dict[int, str]] = field(default_factory=dict)
    custom: dict[str, str] = field(default_factory=dict)

    def add_text(self, name: str, text: str) -> None:
        self.texts[name] = with_line(self.texts.get(name, ""), text)


@dataclass
class Contents:
    # Parents before their children.
    processes: list[ProcessRecord] = field(default_factory=list)
    chains: list[ChainRecord] = field(default_factory=list)
    effects: list[EffectRecord] = field(default_factory=list)
    criteria: list[CriterionFacts] = field(default_factory=list)
    header: dict[str, str] = field(default_factory=dict)
    doubts: Doubts = field(default_factory=Doubts)
    # The custom columns, by their letters in the sheet.
    columns: dict[str, ColumnDefinition] = field(default_factory=dict)

    def own_values(self, chain: ChainRecord) -> dict[str, Any]:
        """Without a severity that it has from its effects."""
        if self._is_passed_down(chain.values.get("S"), (x.value for x in chain.effects)):
            return {key: value for key, value in chain.values.items() if key != "S"}
        return chain.values

    def own_achieved(self, chain: ChainRecord) -> dict[str, Any]:
        if "S" in self.own_values(chain) or all(x.achieved is None for x in chain.effects):
            return chain.achieved
        others = {key: value for key, value in chain.achieved.items() if key != "S"}
        severity = chain.achieved.get("S", chain.values.get("S"))
        now = (x.value if x.achieved is None else x.achieved for x in chain.effects)
        is_own = severity is not None and not self._is_passed_down(severity, now)
        return others | {"S": severity} if is_own else others

    def _is_passed_down(self, severity: Any, of_effects: Iterable[Any]) -> bool:
        rated = [middle(each) for each in of_effects if each is not None]
        if not rated or severity is None:
            return False
        is_mirrored = any(x.key == "S" and x.riskier == "lower" for x in self.criteria)
        return middle(severity) == (min if is_mirrored else max)(rated)


def middle(value: Any) -> float:
    """Of a number, or of a range."""
    return float(sum(value) / 2 if isinstance(value, list) else value)


def with_line(lines: str, text: str) -> str:
    """Adds the text below the lines, unless they hold it already."""
    if not lines or not text:
        return lines or text
    return lines if f"\n{text}\n" in f"\n{lines}\n" else f"{lines}\n{text}"
