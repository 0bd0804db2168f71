from dataclasses import dataclass, field
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from risk.pages.access import study_page
from risk.ratings.reading import Line, lines_of
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.models import Member
from risk.worksheet.listing import Listing
from risk.worksheet.models import Chain, FailureMode, Function, Process
from risk.worksheet.structure import CHAIN, Outline
from risk.worksheet.words import categories, process_levels
from risk.worksheet.work_elements import WORK_ELEMENT, WorkElements

ROWS_TO_A_PAGE = 200
LEVEL_INSIDE = {"item": "step", "step": WORK_ELEMENT}

# Each chain's line, with what WorkElements.named_by says of it.
Modes = dict[FailureMode, list[tuple[Line, dict[str, Any]]]]


@dataclass
class Branch:
    process: Process
    functions: dict[Function, Modes] = field(default_factory=dict)
    # Those that name no function.
    modes: Modes = field(default_factory=dict)
    children: list["Branch"] = field(default_factory=list)

    @property
    def level_inside(self) -> str:
        return LEVEL_INSIDE.get(self.process.level, "")


@study_page(get=Right.READ)
def tree(request: HttpRequest, member: Member) -> HttpResponse:
    """A page's worth of chains, each under all the processes that hold it."""
    study, outline = member.study, Outline(member.study)
    listing: Any = Listing(outline, CHAIN.live(study), banners=outline.by_id)
    position = listing.position_of(request.GET.get("reveal", ""))
    number = request.GET.get("page") if position is None else position // ROWS_TO_A_PAGE + 1
    listed = Paginator(listing, ROWS_TO_A_PAGE).get_page(number)
    branches = _branches(outline, list(listed))
    elements = WorkElements(outline, list(branches))
    for pk, branch in branches.items():
        branch.functions = {function: {} for function in elements.functions[pk]}
    modes_of = {x.pk: modes for each in branches.values() for x, modes in each.functions.items()}
    for line in lines_of(study, Criteria(study), [x for x in listed if isinstance(x, Chain)]):
        mode = line.chain.failure_mode
        modes = modes_of.get(mode.function_id or 0, branches[mode.process_id].modes)
        modes.setdefault(mode, []).append((line, elements.named_by(line.chain)))
    context = {
        "page": listed,
        "branches": [branch for branch in branches.values() if branch.process.parent_id is None],
        "levels": process_levels(study.kind),
        "categories": categories(study.kind),
        "has_levels": any(process.level for process in outline.by_id.values()),
        "work_elements": elements.choices(),
        "api": reverse("api:study", args=[study.pk]),
    }
    return render(request, "structure/page.html", context)


def _branches(outline: Outline, entries: list[Process | Chain]) -> dict[int, Branch]:
    branches: dict[int, Branch] = {}

    def add(pk: int) -> Branch:
        if pk not in branches:
            branches[pk] = Branch(outline.by_id[pk])
            if parent_id := outline.by_id[pk].parent_id:
                add(parent_id).children.append(branches[pk])
        return branches[pk]

    for entry in entries:
        add(entry.failure_mode.process_id if isinstance(entry, Chain) else entry.pk)
    return branches
