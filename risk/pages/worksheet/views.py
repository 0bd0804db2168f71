from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from risk.audit.filtering import FILTER_KEYS, Filtering
from risk.common.errors import InvalidError
from risk.common.pages import page_of
from risk.common.strict_json import parse_json
from risk.editing import deletions
from risk.pages.access import study_page
from risk.pages.worksheet import paging, toolbar
from risk.pages.worksheet.columns import all_columns, bands_of, measurement_columns
from risk.pages.worksheet.kept_view import KEPT_KEYS, keep, view_of
from risk.pages.worksheet.rows import Rows, folds_of
from risk.pages.worksheet.script_config import script_config
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.models import Member
from risk.worksheet.structure import Outline
from risk.worksheet.words import process_levels

# What the form that picks a process or searches leaves as it is.
CARRIED_KEYS = ("show", "priority", "cell", "order", "sort", "view")


@study_page(get=Right.READ)
def worksheet(request: HttpRequest, member: Member) -> HttpResponse:
    study, query = member.study, request.GET.dict()
    outline, criteria = Outline(study), Criteria(study)
    only_grid = request.headers.get("X-Fragment") == "grid"
    if "kept" in query:
        kept = urlencode(_kept_query(member, outline, criteria), safe=",")
        return redirect(f"{request.path}?{kept}" if kept else request.path)
    query["pinned"] = request.headers.get("X-Pinned", "")
    filtering = Filtering(outline, criteria, query)
    if not only_grid and "reveal" not in query:
        keep(member, query={key: query[key][:200] for key in KEPT_KEYS if query.get(key)})
    context = _grid(member, filtering, query)
    if only_grid:
        return render(request, "worksheet/_grid.html", context)
    custom = {
        x.key: {"name": x.title, "kind": x.custom.kind, "choices": x.custom.choices}
        for x in context["all_columns"]
        if x.custom
    }
    context |= {
        "carried": [(key, query[key]) for key in CARRIED_KEYS if query.get(key)],
        "further_filters": toolbar.further_filters(filtering),
        "processes": [(process, "– " * depth) for process, depth in outline.processes],
        "other_view": toolbar.link(filtering, view="" if query.get("view") else "measurements"),
        "open_round": study.rounds.filter(is_open=True).first(),
        "config": script_config(member, criteria, changesRows=member.contributes, custom=custom),
    }
    return render(request, "worksheet/page.html", context)


@study_page(post=Right.READ)
def keep_view(request: HttpRequest, member: Member) -> HttpResponse:
    parts = [name for name in ("hidden", "folded", "panel") if name in request.POST]
    keep(member, **{name: parse_json(request.POST[name]) for name in parts})
    return HttpResponse(status=204)


@study_page(get=Right.READ)
def deleted(request: HttpRequest, member: Member) -> HttpResponse:
    listed = page_of(request, member.study.deletions.order_by("-pk"))
    return render(request, "worksheet/deleted.html", {"page": listed})


@study_page(post=Right.CONTRIBUTE)
def restore(request: HttpRequest, member: Member, deletion_id: int) -> HttpResponse:
    deletions.restore(member, deletion_id)
    messages.success(request, _("Restored, with all its judgements."))
    return redirect("worksheet", member.study_id)


def _kept_query(member: Member, outline: Outline, criteria: Criteria) -> dict[str, str]:
    """Nothing, if the criterion or the process that it names has gone."""
    query = view_of(member).query
    try:
        Filtering(outline, criteria, query)
    except InvalidError:
        return {}
    return query if query.get("process") in (None, *map(str, outline.by_id)) else {}


def _grid(member: Member, filtering: Filtering, query: dict[str, str]) -> dict[str, Any]:
    outline, criteria, view = filtering.outline, filtering.criteria, view_of(member)
    is_filtered = bool(filtering.order) or any(query.get(key) for key in FILTER_KEYS)
    # A filter shows all that it finds, folded or not.
    folded = set() if is_filtered else outline.by_id.keys() & view.folded
    if folded and (hiding := folded & paging.folds_over(outline, query)):
        folded = set(keep(member, folded=sorted(folded - hiding)).folded)
    if is_filtered:
        page, entries = paging.filtered_page(filtering, query)
    else:
        page, entries = paging.whole_page(outline, query, folded)
    every = all_columns(member.study, criteria)
    measured = measurement_columns(every)
    columns = [x for x in every if not (x.can_hide and x.name in view.hidden)]
    columns = measured if measured and query.get("view") == "measurements" else columns
    rows, width = Rows(member, outline, criteria, entries), len(columns) + 1
    return {
        "page": page,
        "rows": rows.listed(columns, folds_of(filtering, folded)),
        "all_columns": every,
        "hidden": view.hidden,
        "headings": [(x, toolbar.sorting(filtering, x) if x.can_sort else {}) for x in columns],
        "bands": bands_of(columns),
        "has_measured": bool(measured),
        "levels": process_levels(member.study.kind),
        "work_elements": rows.elements and rows.elements.choices(),
        "uses_elements": rows.elements is not None,
        # A process's name, function and requirement share the width of all columns but the code.
        "banner_spans": (2, 4, width - 6) if width > 7 else (1, 1, width - 2),
        "quick_filters": (chips := toolbar.quick_filters(filtering)),
        "facts": {
            "pulse": member.study.stage_pulse,
            "counts": {chip.name: chip.count for chip in chips},
            "folded": sorted(folded),
            "steps": list(outline.by_id),
            "isFiltered": is_filtered,
        },
        "query": query,
        "is_filtered": is_filtered,
    }
