"""Errors that arise outside a view: a page for people, the one error shape for the API."""

import sys

from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from risk.common.errors import Problem, error_body


def error_reply(request: HttpRequest, status: int, code: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(error_body([Problem("", code, message)]), status=status)
    # Without the request, so that the page does not need the database that may have failed.
    page = render_to_string("error.html", {"status": status, "errors": [message]})
    return HttpResponse(page, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig | TooManyFieldsSent):
        return error_reply(request, 400, "limit", _("This form holds more than the server takes."))
    message = _(
        "The request could not be read. If every page says this, "
        "add this server's name to FMEA_ALLOWED_HOSTS."
    )
    return error_reply(request, 400, "invalid", message)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_reply(request, 404, "not_found", _("There is nothing at this address."))


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(sys.exception(), OperationalError | InterfaceError):
        message = _("The database does not answer just now. Try again in a moment.")
        return error_reply(request, 503, "unavailable", message)
    message = _("Something went wrong on the server. Its log says what. Try again.")
    return error_reply(request, 500, "server_error", message)
