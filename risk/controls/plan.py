"""The control plan and the process flow. Both are read from the worksheet each time."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import ConflictError
from risk.common.shapes import parse
from risk.common.stated import is_stated
from risk.controls.models import ControlDetails
from risk.controls.shapes import LABELS, ControlEdit
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member, Study
from risk.worksheet.models import Chain, Process
from risk.worksheet.structure import CHAIN, Outline

NUMBER_AND_NAME = re.compile(r"(\d{1,4}(?:\.\d{1,3})*)[.):]?\s+(\S.*)", re.DOTALL)


@dataclass(frozen=True)
class PlanLine:
    number: str
    process: str
    chain: Chain
    details: ControlDetails

    @property
    def control_method(self) -> str:
        return "\n".join(filter(is_stated, (self.chain.prevention, self.chain.detection)))

    @property
    def is_special(self) -> bool:
        return is_stated(self.chain.special_characteristic)

    @property
    def characteristics(self) -> list[str]:
        named = (self.details.product_characteristic, self.details.process_characteristic)
        return [text for text in named if text.strip()]

    @property
    def is_gap(self) -> bool:
        """A special characteristic that the plan does not name, or does not control."""
        return self.is_special and not (self.control_method and self.characteristics)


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


def numbered(outline: Outline) -> dict[int, tuple[str, str]]:
    """Each process's number and name: those of "20 Weld", or else its place in the tree."""
    own = {pk: NUMBER_AND_NAME.fullmatch(process.name) for pk, process in outline.by_id.items()}
    # One name such as "2 mm drill" does not make a numbered study.
    depths = Counter(outline.depths.values())
    named = Counter(outline.depths[pk] for pk, match in own.items() if match)
    uses_own = any(2 * count > depths[depth] for depth, count in named.items())
    return {
        pk: (match[1], match[2])
        if uses_own and (match := own[pk])
        else ("" if uses_own else number, outline.by_id[pk].name)
        for pk, number in outline.numbers().items()
    }


def lines_for(outline: Outline, chains: Iterable[Chain]) -> list[PlanLine]:
    places = numbered(outline)
    stored = {x.chain_id: x for x in ControlDetails.objects.filter(chain__study=outline.study)}
    blank = ControlDetails()
    return [
        PlanLine(*places[c.failure_mode.process_id], c, stored.get(c.pk, blank)) for c in chains
    ]


def control_plan(study: Study) -> list[PlanLine]:
    """A line for each chain with a control, a special class, or details of its own."""
    outline = Outline(study)
    return [
        line
        for line in lines_for(outline, outline.chains())
        if line.control_method or line.is_special or any(details_of(line.details).values())
    ]


def process_flow(study: Study) -> list[FlowStep]:
    outline, by_process = Outline(study), defaultdict(list)
    for line in lines_for(outline, outline.chains()):
        by_process[line.chain.failure_mode.process_id].append(line)
    places = numbered(outline)
    return [_step(*places[x.pk], depth, x, by_process[x.pk]) for x, depth in outline.processes]


def _step(number: str, name: str, depth: int, process: Process, lines: list[PlanLine]) -> FlowStep:
    lists = (
        [line.details.machine for line in lines],
        [text for line in lines for text in line.characteristics],
        [line.chain.special_characteristic for line in lines],
        [text for line in lines for text in (line.chain.prevention, line.chain.detection)],
    )
    distinct = [list(dict.fromkeys(filter(is_stated, texts))) for texts in lists]
    return FlowStep(number, name, depth, process.function, process.requirement, *distinct)


def details_of(details: ControlDetails) -> dict[str, str]:
    return {name: getattr(details, name) for name in LABELS}


def plan_line(study: Study, chain_id: int) -> PlanLine:
    return lines_for(Outline(study), [CHAIN.get(study, chain_id)])[0]


def edit_details(member: Member, chain_id: int, data: Any) -> PlanLine:
    with changing(member, Right.CONTRIBUTE) as change:
        chain, edit = CHAIN.get(change.study, chain_id), parse(ControlEdit, data)
        details = ControlDetails.objects.get_or_create(chain=chain)[0]
        texts = edit.given("base")
        for name, seen in edit.base.given().items():
            if name in texts and getattr(details, name) not in (seen, texts[name]):
                message = _("Someone else changed this while you were editing. It is now: %s")
                raise ConflictError.of(name, "stale_edit", message % getattr(details, name))
        change.update(details, texts, "control_plan.edited", chain.code, chain=chain)
        return plan_line(change.study, chain_id)
