"""The control plan and the process flow. Both are read from the worksheet each time."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import ConflictError, stale_edit
from risk.common.shapes import parse
from risk.common.stated import is_stated
from risk.controls.characteristics import characteristics_in_order
from risk.controls.models import ControlDetails
from risk.controls.shapes import DETAILS, LABELS, ControlEdit
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member, Study
from risk.worksheet.models import Chain, Characteristic, Process
from risk.worksheet.steps import step_of
from risk.worksheet.structure import CHAIN, Outline

NUMBER_AND_NAME = re.compile(
    r"((?:(?:op|operation|step|station|st|afo|ag)[ .#-]{0,2}\d{1,4}[a-z]?|\d{1,4})(?:\.\d{1,3})*)"
    r"[.):]?\s+(?:[-–—:]\s+)?(\S.*)",
    re.DOTALL | re.IGNORECASE,
)


@dataclass(frozen=True)
class PlanLine:
    """Of a characteristic with its chains, or of one chain that points to none."""

    number: str
    process: str
    # The first of `chains`.
    chain: Chain | None
    details: ControlDetails
    chains: tuple[Chain, ...] = ()
    characteristic: Characteristic | None = None
    step_id: int = 0
    # The work elements of its chains that are machines.
    machines: tuple[str, ...] = ()

    @property
    def machine(self) -> str:
        return self.details.machine if self.details.machine.strip() else "\n".join(self.machines)

    @property
    def controls(self) -> list[str]:
        """Prevention before detection."""
        chains = self.chains
        texts = [*(x.prevention for x in chains), *(x.detection for x in chains)]
        return _distinct_stated(texts)

    @property
    def control_method(self) -> str:
        return "\n".join(self.controls)

    @property
    def classes(self) -> list[str]:
        own = self.characteristic.special_class if self.characteristic else ""
        return _distinct_stated([own, *(chain.special_characteristic for chain in self.chains)])

    @property
    def special_class(self) -> str:
        # A chain's line shows its cell as it is, even where that says "none".
        if self.chain and not self.characteristic:
            return self.chain.special_characteristic
        return ", ".join(self.classes)

    @property
    def is_special(self) -> bool:
        return bool(self.classes)

    @property
    def characteristics(self) -> list[str]:
        named = (self.details.product_characteristic, self.details.process_characteristic)
        return [text for text in named if text.strip()]

    @property
    def is_gap(self) -> bool:
        """A characteristic with no control, or a special class that names no characteristic."""
        is_needed = self.is_special or self.characteristic is not None
        return is_needed and not (self.control_method and self.characteristics)


@dataclass(frozen=True)
class FlowStep:
    number: str
    name: str
    depth: int
    function: str
    requirement: str
    machines: list[str]
    characteristics: list[str]
    classes: list[str]
    controls: list[str]


def _distinct_stated(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(is_stated, texts)))


def steps_in(outline: Outline) -> list[Process]:
    return [x for x in outline.by_id.values() if step_of(x, outline.by_id) is x]


def numbered(outline: Outline) -> dict[int, tuple[str, str]]:
    """Each step's number and name: those of "OP 20 Weld", or else its place in the tree."""
    own = {step.pk: NUMBER_AND_NAME.fullmatch(step.name) for step in steps_in(outline)}
    # One name such as "2 mm drill" does not make a numbered study.
    depths = Counter(outline.depths[pk] for pk in own)
    named = Counter(outline.depths[pk] for pk, match in own.items() if match)
    uses_own = any(2 * count > depths[depth] for depth, count in named.items())
    places = outline.numbers()
    return {
        pk: (match[1], match[2])
        if uses_own and match
        else ("" if uses_own else places[pk], outline.by_id[pk].name)
        for pk, match in own.items()
    }


class _Lines:
    def __init__(self, outline: Outline, **only: Any) -> None:
        self.processes, self.places = outline.by_id, numbered(outline)
        stored = ControlDetails.objects.filter(chain__study=outline.study, **only)
        self.details, self.blank = {x.chain_id: x for x in stored}, ControlDetails()

    def of_chain(self, chain: Chain) -> PlanLine:
        details = self.details.get(chain.pk, self.blank)
        return self._line(chain.failure_mode.process_id, details, [chain], None)

    def of_characteristic(self, characteristic: Characteristic, chains: list[Chain]) -> PlanLine:
        texts = {name: getattr(characteristic, name) for name in DETAILS}
        texts[f"{characteristic.kind}_characteristic"] = characteristic.name
        details = ControlDetails(**texts)
        return self._line(characteristic.process_id, details, chains, characteristic)

    def _line(
        self, process: int, details: ControlDetails, chains: list[Chain], of: Characteristic | None
    ) -> PlanLine:
        step = step_of(self.processes[process], self.processes).pk
        ids = [pk for x in chains for pk in (x.failure_mode.process_id, x.work_element_id) if pk]
        machines = tuple(_machines_among(self.processes[x] for x in ids if x in self.processes))
        first = chains[0] if chains else None
        return PlanLine(*self.places[step], first, details, tuple(chains), of, step, machines)


def _machines_among(processes: Iterable[Process]) -> list[str]:
    return _distinct_stated(x.name for x in processes if x.category == "machine")


def lines_for(outline: Outline, chains: Iterable[Chain]) -> list[PlanLine]:
    """Step by step: each characteristic's line, then one for each chain that points to none."""
    maker, characteristics = _Lines(outline), characteristics_in_order(outline)
    pointing: dict[int | None, list[Chain]] = {each.pk: [] for each in characteristics}
    others: list[Chain] = []
    for chain in chains:
        pointing.get(chain.characteristic_id, others).append(chain)
    lines = [maker.of_characteristic(each, pointing[each.pk]) for each in characteristics]
    place = {pk: position for position, pk in enumerate(maker.places)}
    return sorted([*lines, *map(maker.of_chain, others)], key=lambda line: place[line.step_id])


def control_plan(study: Study) -> list[PlanLine]:
    """A chain has a line of its own if it has a control, a special class, or details."""
    outline = Outline(study)
    return [
        line
        for line in lines_for(outline, outline.chains())
        if line.control_method or line.is_special or any(details_of(line.details).values())
    ]


def process_flow(study: Study) -> list[FlowStep]:
    outline, by_step, inside = Outline(study), defaultdict(list), defaultdict(list)
    chains = outline.chains()
    for line in lines_for(outline, chains):
        by_step[line.step_id].append(line)
    for process in outline.by_id.values():
        inside[process.parent_id].append(process)
    # One with no level is a work element if causes lie in it, and nothing else does.
    elements = {chain.work_element_id for chain in chains} - by_step.keys() - inside.keys()
    return [
        _step(*place, outline.depths[pk], outline.by_id[pk], by_step[pk], inside[pk])
        for pk, place in numbered(outline).items()
        if pk not in elements
    ]


def _step(
    number: str, name: str, depth: int, step: Process, lines: list[PlanLine], inside: list[Process]
) -> FlowStep:
    lists = (
        [*_machines_among(inside), *(line.details.machine for line in lines)],
        [text for line in lines for text in line.characteristics],
        [text for line in lines for text in line.classes],
        [text for line in lines for text in line.controls],
    )
    distinct = [_distinct_stated(texts) for texts in lists]
    return FlowStep(number, name, depth, step.function, step.requirement, *distinct)


def details_of(details: ControlDetails) -> dict[str, str]:
    return {name: getattr(details, name) for name in LABELS}


def plan_line(study: Study, chain_id: int) -> PlanLine:
    """The line that the chain has while it points to no characteristic."""
    chain = CHAIN.get(study, chain_id)
    return _Lines(Outline(study), chain=chain).of_chain(chain)


def line_of(study: Study, chain: Chain) -> PlanLine:
    """Its characteristic's, though with this chain's controls alone; or else its own."""
    maker = _Lines(Outline(study), chain=chain)
    if chain.characteristic:
        return maker.of_characteristic(chain.characteristic, [chain])
    return maker.of_chain(chain)


def edit_details(member: Member, chain_id: int, data: Any) -> PlanLine:
    with changing(member, Right.CONTRIBUTE) as change:
        chain, edit = CHAIN.get(change.study, chain_id), parse(ControlEdit, data)
        details, texts = own_details(chain), edit.given("base")
        for name, seen in edit.base.given().items():
            if name in texts and getattr(details, name) not in (seen, texts[name]):
                raise stale_edit(name, getattr(details, name))
        write_details(change, details, texts)
        return plan_line(change.study, chain_id)


def own_details(chain: Chain) -> ControlDetails:
    """Call it inside a change."""
    if chain.characteristic:
        message = _("This chain is in the plan under the characteristic “%s”. Edit that.")
        raise ConflictError.of("", "has_characteristic", message % chain.characteristic)
    return ControlDetails.objects.get_or_create(chain=chain)[0]


def write_details(change: Change, details: ControlDetails, texts: dict[str, str]) -> None:
    change.update(details, texts, "control_plan.edited", details.chain.code, chain=details.chain)
