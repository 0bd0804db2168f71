"""A benchmark is a ratio within one run, so that it says little about the machine."""

import gc
import math
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    work: str
    beside: str
    ours: float
    theirs: float
    # "s" or "MB".
    unit: str
    target: float
    # Whether ours must be `target` times faster, or may take at most `target` times as much.
    faster: bool

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours if self.faster else self.ours / self.theirs

    @property
    def met(self) -> bool:
        return self.ratio >= self.target if self.faster else self.ratio <= self.target


def seconds(*works: Callable[[], object], repeats: int) -> list[float]:
    """Each work's best time. They take turns, so that a busy spell falls on all of them."""
    best = [math.inf] * len(works)
    for _repeat in range(repeats):
        for position, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[position] = min(best[position], time.perf_counter() - start)
    return best


def megabytes(work: Callable[[], object]) -> float:
    """The most that the work holds at once, in Python's objects and NumPy's arrays."""
    gc.collect()
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
