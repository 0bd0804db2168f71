"""The numeric benchmarks. They need no database."""

from collections.abc import Iterator

from benchmarks import numeric_growth, numeric_peers, numeric_stability
from benchmarks.measuring import Line


def lines() -> Iterator[Line]:
    yield from numeric_peers.lines()
    yield from numeric_growth.lines()
    yield numeric_stability.line()
