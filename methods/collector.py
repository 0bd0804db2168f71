"""The product no longer uses this. It was released, and `methods` must import without `risk`."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    if not gc.isenabled():  # Whoever paused it, perhaps in another thread, resumes it.
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
