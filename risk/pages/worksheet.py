import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from risk.common.pages import page_of
from risk.defects.models import period_of
from risk.defects.summing import CRITERIA
from risk.editing import deletions
from risk.editing.typed_ratings import being_rated
from risk.pages.access import study_page
from risk.ratings.reading import Line, lines_of
from risk.ratings.searching import matching_chains, processes_under
from risk.scales.criteria import Criteria
from risk.scales.models import Criterion
from risk.studies.access import Right
from risk.studies.models import Member, Study
from risk.worksheet.listing import Listing
from risk.worksheet.models import Chain, Process
from risk.worksheet.structure import CHAIN, Outline
from risk.worksheet.words import phrase, process_levels
from risk.worksheet.work_elements import WORK_ELEMENT, WorkElements

ROWS_TO_A_PAGE = 150
WORDS_FOR_SCRIPTS = (
    "process",
    "process_named",
    "process_order",
    "work_element",
    "element_and_function",
    "no_work_elements",
)


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    criterion: Criterion | None = None


@study_page(get=Right.READ)
def worksheet(request: HttpRequest, member: Member) -> HttpResponse:
    study, query = member.study, request.GET.dict()
    outline, criteria = Outline(study), Criteria(study)
    is_filtered = any(query.get(key) for key in ("q", "process", "show", "sort"))
    entries: Any
    if is_filtered:
        entries = _with_banners(outline, matching_chains(outline, criteria, query), query)
        position = _position_among(entries, query.get("reveal", ""))
    else:
        in_causes = {pk for pk, x in outline.by_id.items() if x.level == WORK_ELEMENT}
        entries = Listing(outline, CHAIN.live(study), outline.by_id, unless_empty=in_causes)
        position = entries.position_of(query.get("reveal", ""))
    number = query.get("page") if position is None else position // ROWS_TO_A_PAGE + 1
    listed = Paginator(entries, ROWS_TO_A_PAGE).get_page(number)
    chains = [entry for entry in listed if isinstance(entry, Chain)]
    lines = {line.chain.pk: line for line in lines_of(study, criteria, chains)}
    measured = [Column(c.key, c.name, c) for c in criteria.all if not c.scale_key]
    only_measured = query.get("view") == "measurements" and bool(measured)
    columns = [Column("cause", _("Cause")), *measured] if only_measured else _columns(criteria)
    summed = CRITERIA if period_of(study) else {}
    measurable = {column.key for column in measured if column.key not in summed}
    locked = being_rated(study)
    rated = {criterion.key for criterion in criteria.rated}
    rows: list[dict[str, Any]] = []
    mode_above = None
    for entry in listed:
        if isinstance(entry, Process):
            rows.append({"process": entry, "nesting": "›" * outline.depths[entry.pk]})
            mode_above = None
        else:
            repeats_mode, mode_above = entry.failure_mode_id == mode_above, entry.failure_mode_id
            editable = measurable if entry.pk in locked else measurable | rated
            row = _chain_row(lines[entry.pk], columns, editable if member.is_lead else set())
            rows.append(row | {"repeats_mode": repeats_mode})
    elements = _in_work_elements(outline, rows, chains)
    has_rpn = {"S", "O"} <= rated and not only_measured
    width = len(columns) + has_rpn + 2
    context = {
        "page": listed,
        "rows": rows,
        "columns": columns,
        "levels": process_levels(study.kind),
        "uses_elements": elements is not None,
        "work_elements": elements and elements.choices(),
        "source_texts": _source_texts(study, lines.values()),
        "has_rpn": has_rpn,
        # A process's name, function and requirement share the width of all columns but the code.
        "banner_spans": (2, 3, width - 5) if width > 6 else (1, 1, width - 2),
        "has_measured": bool(measured),
        "criteria": criteria.all,
        "processes": [(process, "– " * depth) for process, depth in outline.processes],
        "query": query,
        "is_filtered": is_filtered,
        "open_round": study.rounds.filter(is_open=True).first(),
        "config": _config(member, criteria),
    }
    only_grid = request.headers.get("X-Fragment") == "grid"
    return render(request, "worksheet/_grid.html" if only_grid else "worksheet/page.html", context)


@study_page(get=Right.READ)
def deleted(request: HttpRequest, member: Member) -> HttpResponse:
    listed = page_of(request, member.study.deletions.order_by("-pk"))
    return render(request, "worksheet/deleted.html", {"page": listed})


@study_page(post=Right.CONTRIBUTE)
def restore(request: HttpRequest, member: Member, deletion_id: int) -> HttpResponse:
    deletions.restore(member, deletion_id)
    messages.success(request, _("Restored, with all its judgements."))
    return redirect("worksheet", member.study_id)


def _columns(criteria: Criteria) -> list[Column]:
    """The classic order, with each rating beside the text that it judges."""

    def rating(*keys: str) -> list[Column]:
        return [Column(c.key, c.name, c) for c in criteria.all if c.key in keys]

    return [
        Column("effect", _("Effects")),
        *rating("S"),
        Column("special_characteristic", _("Class")),
        Column("cause", _("Cause")),
        Column("prevention", _("Prevention control")),
        *rating("O"),
        Column("detection", _("Detection control")),
        *rating("D"),
        *rating(*(set(criteria.by_key) - set("SOD"))),
    ]


def _with_banners(
    outline: Outline, chains: list[Chain], query: Mapping[str, str]
) -> list[Process | Chain]:
    if query.get("sort"):
        return list(chains)
    by_process: dict[int, list[Chain]] = {}
    for chain in chains:
        by_process.setdefault(chain.failure_mode.process_id, []).append(chain)
    shown = set(by_process)
    if not (query.get("q") or query.get("show")):
        inside = processes_under(outline, query["process"])
        shown |= {pk for pk in inside if outline.by_id[pk].level != WORK_ELEMENT}
    entries: list[Process | Chain] = []
    for process in outline.by_id.values():
        if process.pk in shown:
            entries += [process, *by_process.get(process.pk, [])]
    return entries


def _position_among(entries: list[Process | Chain], wanted: str) -> int | None:
    """`wanted` is "kind:id", such as a row that has just been added."""
    for position, entry in enumerate(entries if wanted else []):
        names = [f"process:{entry.pk}"]
        if isinstance(entry, Chain):
            names = [f"chain:{entry.pk}", f"failure_mode:{entry.failure_mode_id}"]
        if wanted in names:
            return position
    return None


def _in_work_elements(
    outline: Outline, rows: list[dict[str, Any]], chains: list[Chain]
) -> WorkElements | None:
    """Gives each row its cause's work element, if the study uses any."""
    is_used = any(process.level == WORK_ELEMENT for process in outline.by_id.values())
    if not (is_used or any(chain.work_element_id for chain in chains)):
        return None
    elements = WorkElements(outline, {chain.failure_mode.process_id for chain in chains})
    for row in rows:
        if line := row.get("line"):
            row["element"] = elements.named_by(line.chain)
            row["offers_element"] = elements.has_any(line.chain.failure_mode.process_id)
    return elements


def _source_texts(study: Study, lines: Iterable[Line]) -> dict[str, str]:
    """By their codes, the effects that these lines take their severities from."""
    codes = {state.taken_from for line in lines for state in line.ratings.values()} - {None}
    return dict(study.effects.filter(code__in=codes).values_list("code", "text")) if codes else {}


def _chain_row(line: Line, columns: list[Column], editable: set[str]) -> dict[str, Any]:
    cells: list[dict[str, Any]] = []
    for column in columns:
        if column.criterion is None:
            cells.append({"column": column, "text": getattr(line.chain, column.key)})
        else:
            state = line.ratings[column.key]
            cells.append(
                {
                    "column": column,
                    "state": state,
                    "json": json.dumps(asdict(state)),
                    "editable": column.key in editable,
                }
            )
    return {"line": line, "cells": cells}


def _config(member: Member, criteria: Criteria) -> dict[str, Any]:
    return {
        "api": reverse("api:study", args=[member.study_id]),
        "suggestions": reverse("api:suggestions"),
        "words": {key: phrase(member.study.kind, key) for key in WORDS_FOR_SCRIPTS},
        "isLead": member.is_lead,
        "canEdit": member.contributes,
        "criteria": criteria.described(),
        "measured": [{"key": c.key, "name": c.name} for c in criteria.all if not c.scale_key],
    }
