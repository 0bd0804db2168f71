import gc
import sys
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from fmea_site.error_pages import error_reply

Handler = Callable[[HttpRequest], HttpResponse]
OBJECTS_WORTH_COLLECTING = 1_000_000


def refuse_null_characters(get_response: Handler) -> Handler:
    """PostgreSQL cannot compare text that holds one, so no address may carry it into a query."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if "%00" in request.get_full_path():
            return error_reply(request, 400, "invalid", _("The address holds a null character."))
        return get_response(request)

    return middleware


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
