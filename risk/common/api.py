"""What all API views share: the error shape, paging, and the reader of request bodies."""

from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any

from django.core.files.uploadedfile import UploadedFile
from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter
from rest_framework import exceptions, serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView, exception_handler

from risk.common import limits
from risk.common.errors import InvalidError, Problem, Problems, RefusalError, error_body
from risk.common.strict_json import parse_json, read_json
from risk.common.users import User


class StrictJSONParser(BaseParser):
    # Not a JSONParser: DRF would read the body for it, and Django stops that at 2.5 MB.
    media_type = "application/json"
    most_bytes = limits.REQUEST_BYTES

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        return read_json(stream, self.most_bytes)


class Pages(PageNumberPagination):
    page_size = 200
    page_size_query_param = "page_size"
    max_page_size = 5000

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        # DRF says "nullable", which OpenAPI 3.1 no longer has.
        link = {"type": ["string", "null"], "format": "uri"}
        properties = {"count": {"type": "integer"}, "next": link, "previous": link}
        properties["results"] = schema
        return {"type": "object", "required": list(properties), "properties": properties}


class AnyAccept(DefaultContentNegotiation):
    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        """A client that asks for text/csv must get its file, and errors are JSON for all."""
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


class ApiView(APIView):
    content_negotiation_class = AnyAccept
    parser_classes: Sequence[type[BaseParser]] = [StrictJSONParser]
    pagination_class = Pages

    @property
    def user(self) -> User:
        return self.request.user

    def paged(
        self, things: Any, serializer: type[serializers.BaseSerializer], **context: Any
    ) -> Response:
        pages = Pages()
        listed: Any = pages.paginate_queryset(things, self.request, self)
        return pages.get_paginated_response(serializer(listed, many=True, context=context).data)


def upload_schema(options: dict[str, Any] | None = None) -> dict[str, Any]:
    properties = {"file": {"type": "string", "format": "binary"}} | (options or {})
    return {"type": "object", "properties": properties, "required": ["file"]}


def uploaded_file(request: Request) -> UploadedFile | None:
    """The `file` of a multipart request. None for any other request."""
    return required_file(request) if request.content_type.startswith("multipart/") else None


def required_file(request: Request) -> UploadedFile:
    if not request.content_type.startswith("multipart/") or "file" not in request.FILES:
        raise InvalidError.of("file", "required", _("Send the file as “file”."))
    return request.FILES.getlist("file")[0]


def form_fields(
    request: Request, objects: Sequence[str] = (), numbers: Sequence[str] = ()
) -> dict[str, Any]:
    """Those beside a file. All are text there, so an object comes as JSON."""
    fields: dict[str, Any] = {name: text for name, text in request.POST.dict().items() if text}
    problems = Problems()
    for name, text in fields.items():
        with problems.at(name):
            if name in objects or (name in numbers and text.isascii() and text.isdigit()):
                fields[name] = parse_json(text)
    problems.raise_any()
    return fields


def flag(request: Request, name: str) -> bool:
    """A misspelt dry run must not become a real one."""
    value = request.query_params.get(name, "false").lower()
    if value not in ("true", "1", "false", "0"):
        raise InvalidError.of(name, "invalid", _("Say true or false."))
    return value in ("true", "1")


def flag_parameter(name: str, description: str) -> OpenApiParameter:
    return OpenApiParameter(name, bool, default=False, description=description)


def error_response(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, RefusalError):
        return Response(error_body(error.problems), status=error.status)
    if isinstance(error, Http404):
        error = exceptions.NotFound()
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        response.data = error_body([Problem("", error.default_code, str(error.detail))])
    return response
