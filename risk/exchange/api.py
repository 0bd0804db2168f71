from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from risk.common import limits
from risk.common.api import ApiView, StrictJSONParser, upload_schema, uploaded_file
from risk.common.errors import InvalidError
from risk.exchange.document import StudyDocument
from risk.exchange.downloads import document_download
from risk.exchange.importing import import_document
from risk.exchange.reading import read_document
from risk.exchange.samples import SAMPLES, copy_sample
from risk.studies.access import StudyApiView
from risk.studies.api import StudySerializer


class DocumentParser(StrictJSONParser):
    most_bytes = limits.DOCUMENT_BYTES


class SampleSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    about = serializers.CharField()
    credit = serializers.CharField()


class StudyImport(ApiView):
    parser_classes = [DocumentParser, MultiPartParser]

    @extend_schema(
        summary="Import a study document; you become its lead",
        request={"application/json": StudyDocument, "multipart/form-data": upload_schema()},
        responses={201: StudySerializer},
    )
    def post(self, request: Request) -> Response:
        if request.query_params.get("background", "false") != "false":
            message = _("This version imports at once. Leave “background” out.")
            raise InvalidError.of("background", "unsupported", message)
        file = uploaded_file(request)
        data = read_document(file) if file is not None else request.data
        return Response(StudySerializer(import_document(self.user, data)).data, status=201)


class StudyExport(StudyApiView):
    @extend_schema(
        summary="Export the study as a document",
        parameters=[OpenApiParameter("as", str, enum=["json"], default="json")],
        responses=StudyDocument,
    )
    def get(self, request: Request, study_id: int) -> HttpResponse:
        if request.query_params.get("as", "json") != "json":
            raise InvalidError.of("as", "unsupported", _("This version exports only as json."))
        return document_download(self.member)


class SampleList(ApiView):
    @extend_schema(summary="List the sample studies", responses=SampleSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.paged(list(SAMPLES.values()), SampleSerializer)


class SampleCopy(ApiView):
    @extend_schema(
        summary="Make your own copy of a sample", request=None, responses={201: StudySerializer}
    )
    def post(self, request: Request, key: str) -> Response:
        return Response(StudySerializer(copy_sample(self.user, key)).data, status=201)
