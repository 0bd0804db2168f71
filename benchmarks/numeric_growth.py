"""Each method at 10,000 chains beside itself at 1,000: all of `rank`, from answers to list."""

from collections.abc import Iterator

from benchmarks.measuring import Line, megabytes, seconds
from benchmarks.numeric_problems import study
from methods.core.inputs import MethodInput
from methods.ranking import rank
from methods.registry import METHODS

SMALL, LARGE, EXPERTS = 1000, 10_000, 3


def lines() -> Iterator[Line]:
    small, large = (study(chains, EXPERTS, with_priorities=True) for chains in (SMALL, LARGE))
    # TODIM compares each chain with each other, and so has a limit of its own.
    for key in (key for key, method in METHODS.items() if not method.most_chains):
        yield from _growth(key, small, large)


def _growth(key: str, small: MethodInput, large: MethodInput) -> Iterator[Line]:
    def once(frozen: MethodInput) -> None:
        assert len(rank(frozen, key, {})["rows"]) == len(frozen["items"])

    def as_many_chains() -> None:
        # A short run can slip between two interruptions, and a long one cannot.
        for _run in range(LARGE // SMALL):
            once(small)

    work, beside = f"{key}, {LARGE:,} chains", f"itself at {SMALL:,}"
    ours, theirs = seconds(lambda: once(large), as_many_chains, repeats=7)
    yield Line(work, beside, ours, theirs * SMALL / LARGE, "s", 13, faster=False)
    ours, theirs = megabytes(lambda: once(large)), megabytes(lambda: once(small))
    yield Line(work, beside, ours, theirs, "MB", 11, faster=False)
