"""Which processes and chains one page of the worksheet holds."""

import re
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from django.core.paginator import Page, Paginator

from risk.audit.filtering import FILTER_KEYS, Filtering, processes_under
from risk.worksheet.listing import Listing
from risk.worksheet.models import Chain, Process
from risk.worksheet.structure import CHAIN, Outline
from risk.worksheet.work_elements import WORK_ELEMENT

ROWS_TO_A_PAGE = 150
Entries = list[Process | Chain]


def whole_page(
    outline: Outline, query: dict[str, str], folded: Collection[int]
) -> tuple[Page, Entries]:
    inside = {x.pk for pk in folded for x, _depth in outline.below(pk)}
    listing: Any = Listing(
        outline,
        CHAIN.live(outline.study),
        outline.by_id.keys() - inside,
        unless_empty={pk for pk, x in outline.by_id.items() if x.level == WORK_ELEMENT},
        folded=inside.union(folded),
    )
    page = _page(listing, listing.position_of(query.get("reveal", "")), query)
    return page, list(page)


def filtered_page(filtering: Filtering, query: dict[str, str]) -> tuple[Page, Entries]:
    """The chains in `pinned` stay, and keep their order: an edit must not make its row jump."""
    outline, ids = filtering.outline, filtering.chain_ids()
    wanted = list(revealed_chains(outline, query).values_list("pk", flat=True)[:1])
    page = _page(ids, next((ids.index(pk) for pk in wanted if pk in ids), None), query)
    pinned = map(int, re.findall(r"\d{1,18}", query.get("pinned", ""))[: 4 * ROWS_TO_A_PAGE])
    shown = list(dict.fromkeys([*pinned, *page, *wanted]))
    if filtering.order:
        return page, list(outline.chains_with(shown))
    by_process = defaultdict(list)
    for chain in outline.in_order(CHAIN.live(outline.study).filter(pk__in=shown)):
        by_process[chain.failure_mode.process_id].append(chain)
    banners = set(by_process)
    if [key for key in FILTER_KEYS if query.get(key)] == ["process"] and not page.has_other_pages():
        inside = processes_under(outline, query["process"])
        banners |= {pk for pk in inside if outline.by_id[pk].level != WORK_ELEMENT}
    processes = (x for pk, x in outline.by_id.items() if pk in banners)
    entries: Entries = []
    for process in processes:
        entries += [process, *by_process[process.pk]]
    return page, entries


def revealed_chains(outline: Outline, query: dict[str, str]) -> Any:
    """`reveal` is "kind:id", such as a row that has just been added."""
    chains = CHAIN.live(outline.study)
    named = re.fullmatch(r"(failure_mode|chain):([0-9]{1,18})", query.get("reveal", ""))
    if named is None:
        return chains.none()
    return chains.filter(**{"pk" if named[1] == "chain" else named[1]: named[2]}).order_by(
        "position"
    )


def folds_over(outline: Outline, query: dict[str, str]) -> set[int]:
    """The processes that would hide the row to reveal, if they were folded."""
    own = revealed_chains(outline, query).values_list("failure_mode__process", flat=True).first()
    named = (x for pk, x in outline.by_id.items() if query.get("reveal") == f"process:{pk}")
    above, pk = set(), own or next((x.parent_id for x in named), None)
    while pk in outline.by_id:
        above.add(pk)
        pk = outline.by_id[pk].parent_id
    return above


def _page(entries: Any, position: int | None, query: dict[str, str]) -> Page:
    number = query.get("page") if position is None else position // ROWS_TO_A_PAGE + 1
    return Paginator(entries, ROWS_TO_A_PAGE).get_page(number)
