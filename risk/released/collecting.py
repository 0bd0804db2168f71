"""A middleware of the first release, for settings that still list it."""

import gc
import sys
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

Handler = Callable[[HttpRequest], HttpResponse]
OBJECTS_WORTH_COLLECTING = 1_000_000


def collect_after_large_requests(get_response: Handler) -> Handler:
    """A request and its reply refer to each other, so a large study would outlast its request."""
    fewest = sys.getallocatedblocks()

    def middleware(request: HttpRequest) -> HttpResponse:
        nonlocal fewest
        objects = sys.getallocatedblocks()
        fewest = min(fewest, objects)
        if objects > fewest + OBJECTS_WORTH_COLLECTING:
            gc.collect()
            fewest = sys.getallocatedblocks()
        return get_response(request)

    return middleware
