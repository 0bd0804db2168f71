"""All that steers the garbage collector. docs/performance.md has what each is worth."""

import gc
import sys
from collections.abc import Callable
from typing import Any

OBJECTS_WORTH_COLLECTING = 1_000_000


def collect_less_often() -> None:
    """At Python's default of 700, reading a large study for a ranking holds up a whole room."""
    gc.set_threshold(50_000)


def collect_after_large_requests(get_response: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """A request and its reply refer to each other, so a large study would outlast its request."""
    fewest = sys.getallocatedblocks()

    def middleware(request: Any) -> Any:
        nonlocal fewest
        objects = sys.getallocatedblocks()
        fewest = min(fewest, objects)
        if objects > fewest + OBJECTS_WORTH_COLLECTING:
            gc.collect()
            fewest = sys.getallocatedblocks()
        return get_response(request)

    return middleware
