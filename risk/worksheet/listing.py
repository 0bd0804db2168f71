"""Chains in reading order, for pages: only the slice that is shown leaves the database."""

import re
from collections import defaultdict
from collections.abc import Collection
from itertools import accumulate

from django.db.models import Case, Count, QuerySet, When

from risk.worksheet.models import Chain, Process
from risk.worksheet.structure import WITHIN_A_PROCESS, Outline

PROCESS_OF = "failure_mode__process"


def counts_by_process(chains: QuerySet[Chain]) -> dict[int, int]:
    return dict(chains.order_by().values_list(PROCESS_OF).annotate(Count("pk")))


class Listing:
    """As much of a list as Paginator needs. A process among `banners` precedes its chains.

    One that is also among `unless_empty` is left out if it has none. The chains of those
    that are `folded` are left out.
    """

    def __init__(
        self,
        outline: Outline,
        chains: QuerySet[Chain],
        banners: Collection[int] = (),
        unless_empty: Collection[int] = (),
        folded: Collection[int] = (),
    ) -> None:
        counts = counts_by_process(chains)
        banners = {pk for pk in banners if pk in counts or pk not in unless_empty}
        self._processes, self._chains, self._banners = outline.by_id, chains, banners
        self.counts = {pk: 0 if pk in folded else counts.get(pk, 0) for pk in self._processes}
        ends = [0, *accumulate(count + (pk in banners) for pk, count in self.counts.items())]
        self.starts, self._length = dict(zip(self.counts, ends, strict=False)), ends[-1]

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, wanted: slice) -> list[Process | Chain]:
        start, stop, _step = wanted.indices(self._length)
        spans = {
            pk: range(max(start, first), min(stop, first + self.counts[pk]))
            for pk, first in ((pk, self._first_chain(pk)) for pk in self.counts)
        }
        chains = self._read({pk: span for pk, span in spans.items() if span})
        entries: list[Process | Chain] = []
        for pk, process in self._processes.items():
            if pk in self._banners and start <= self.starts[pk] < stop:
                entries.append(process)
            entries += chains.get(pk, [])
        return entries

    def ids_in(self, process_id: int) -> dict[int, int]:
        """The ids of a process's chains, each with its position in the whole listing."""
        inside = self._chains.filter(**{PROCESS_OF: process_id}).order_by(*WITHIN_A_PROCESS)
        ids = inside.values_list("pk", flat=True)
        return {pk: position for position, pk in enumerate(ids, self._first_chain(process_id))}

    def position_of(self, wanted: str) -> int | None:
        """`wanted` is "kind:id", such as a row that has just been added."""
        if not (named := re.fullmatch(r"(process|failure_mode|chain):([0-9]{1,18})", wanted)):
            return None
        kind, row_id = named[1], int(named[2])
        if kind == "process":
            return self.starts.get(row_id)
        chains = self._chains.filter(**{"pk" if kind == "chain" else kind: row_id})
        first = chains.order_by("position", "pk").values_list("pk", PROCESS_OF).first()
        return self.ids_in(first[1]).get(first[0]) if first and first[1] in self.starts else None

    def _first_chain(self, process_id: int) -> int:
        return self.starts[process_id] + (process_id in self._banners)

    def _read(self, spans: dict[int, range]) -> dict[int, list[Chain]]:
        by_process = defaultdict(list)
        if spans:
            first = next(iter(spans))
            skipped = spans[first].start - self._first_chain(first)
            place = Case(*(When(**{PROCESS_OF: pk}, then=n) for n, pk in enumerate(spans)))
            inside = self._chains.filter(**{f"{PROCESS_OF}__in": list(spans)})
            ordered = inside.select_related("failure_mode").order_by(place, *WITHIN_A_PROCESS)
            for chain in ordered[skipped : skipped + sum(map(len, spans.values()))]:
                chain.failure_mode.process = self._processes[chain.failure_mode.process_id]
                by_process[chain.failure_mode.process_id].append(chain)
        return by_process
