from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from fmea_site.error_pages import error_reply

Handler = Callable[[HttpRequest], HttpResponse]


def refuse_null_characters(get_response: Handler) -> Handler:
    """PostgreSQL cannot compare text that holds one, so no address may carry it into a query."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if "%00" in request.get_full_path():
            return error_reply(request, 400, "invalid", _("The address holds a null character."))
        return get_response(request)

    return middleware
