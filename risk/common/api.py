"""What all API views share: the error shape, paging, and the reader of request bodies."""

from collections.abc import Mapping, Sequence
from typing import IO, Any

from django.core.files.uploadedfile import UploadedFile
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import BaseParser, JSONParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView, exception_handler

from risk.common import limits
from risk.common.errors import InvalidError, Problem, RefusalError, error_body
from risk.common.strict_json import read_json
from risk.common.users import User


class StrictJSONParser(JSONParser):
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


class ApiView(APIView):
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
    if not request.content_type.startswith("multipart/"):
        return None
    if "file" not in request.FILES:
        raise InvalidError.of("file", "required", _("Send the file as “file”."))
    return request.FILES.getlist("file")[0]


def error_response(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, RefusalError):
        return Response(error_body(error.problems), status=error.status)
    if isinstance(error, Http404):
        error = exceptions.NotFound()
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        response.data = error_body([Problem("", error.default_code, str(error.detail))])
    return response
