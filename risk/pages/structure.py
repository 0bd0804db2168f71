from itertools import groupby
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from risk.common.pages import page_of
from risk.pages.access import study_page
from risk.ratings.reading import lines_of
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.models import Member
from risk.worksheet.models import Chain
from risk.worksheet.structure import Outline


@study_page(get=Right.READ)
def tree(request: HttpRequest, member: Member) -> HttpResponse:
    """A page's worth of chains, each under all the processes that hold it."""
    outline = Outline(member.study)
    chains = {
        pk: list(same)
        for pk, same in groupby(outline.chains(), lambda x: x.failure_mode.process_id)
    }
    listed = page_of(
        request, [x for pk, own in outline.by_id.items() for x in (own, *chains.get(pk, []))], 300
    )
    lines = lines_of(
        member.study, Criteria(member.study), [x for x in listed if isinstance(x, Chain)]
    )
    nodes: dict[int | None, dict[str, Any]] = {None: {"children": []}}

    def node(pk: int | None) -> dict[str, Any]:
        if pk is not None and pk not in nodes:
            nodes[pk] = {"process": outline.by_id[pk], "children": [], "modes": {}}
            node(outline.by_id[pk].parent_id)["children"].append(nodes[pk])
        return nodes[pk]

    for entry in listed:
        node(entry.failure_mode.process_id if isinstance(entry, Chain) else entry.pk)
    for line in lines:
        mode = line.chain.failure_mode
        nodes[mode.process_id]["modes"].setdefault(mode, []).append(line)
    return render(request, "controls/tree.html", {"page": listed, "nodes": nodes[None]["children"]})
