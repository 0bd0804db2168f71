"""A few chains by their code, mode, cause or effect, quickly enough to follow the typing."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache as memoised
from heapq import nsmallest

from django.core.cache import cache

from risk.common.folding import folded
from risk.studies.models import Study
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN

MOST_HITS = 8
# No further study is begun after this many studies, or this many chains.
MOST_STUDIES, MOST_CHAINS = 50, 50_000

# A chain's id, and folded: its code, its mode's code and name, and all that it is found by.
Entry = tuple[int, str, str, str]


@dataclass(frozen=True)
class FoundChains:
    chains: list[Chain]
    # How many studies were read, if a limit left the others out.
    stopped_after: int | None


def find_chains(studies: Iterable[Study], words: list[str]) -> FoundChains:
    """In the order of the studies. A chain must hold all the words, which are folded."""
    ids: list[int] = []
    read, stopped_after = 0, None
    for position, study in enumerate(studies):
        if len(ids) == MOST_HITS:
            break
        if position == MOST_STUDIES or read >= MOST_CHAINS:
            stopped_after = position
            break
        entries = _entries_of(study)
        read += len(entries)
        ids += _best(entries, words, MOST_HITS - len(ids))
    by_id = Chain.objects.select_related("failure_mode", "study").in_bulk(ids)
    return FoundChains([by_id[pk] for pk in ids if pk in by_id], stopped_after)


def _best(entries: list[Entry], words: list[str], count: int) -> list[int]:
    """The chain with that very code, then those whose mode says it all, then the rest."""
    for word in words:
        entries = [entry for entry in entries if word in entry[3]]
    typed = " ".join(words)
    ranked = (
        (code != typed, not all(word in mode for word in words), pk)
        for pk, code, mode, _all in entries
    )
    return [pk for *_rank, pk in nsmallest(count, ranked)]


def _entries_of(study: Study) -> list[Entry]:
    # The edition is not in the key, so that a study being edited keeps one copy, not many.
    key = f"chain-words:{study.pk}"
    edition, entries = cache.get(key, (None, []))
    if edition != study.edition:
        entries = _read(study)
        cache.set(key, (study.edition, entries), 600)
    return list(entries)


def _read(study: Study) -> list[Entry]:
    fold = memoised(folded)
    fields = ("pk", "code", "failure_mode__code", "failure_mode__name", "cause", "effect")
    entries = []
    for pk, *texts in CHAIN.live(study).values_list(*fields):
        parts = [fold(text) for text in texts]
        entries.append((pk, parts[0], " ".join(parts[1:3]), " ".join(parts)))
    return entries
