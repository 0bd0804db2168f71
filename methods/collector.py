import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Rows hold no cycles, yet making many sets off searches of the whole process for some.

    Those took a third of the time at 10,000 chains.
    """
    if not gc.isenabled():  # Whoever paused it, perhaps in another thread, resumes it.
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
