import json
from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.api.studies import StudySerializer
from risk.common import limits
from risk.common.api import (
    ApiView,
    StrictJSONParser,
    flag,
    flag_parameter,
    form_fields,
    required_file,
    upload_schema,
    uploaded_file,
)
from risk.common.openapi import ErrorDetail, query_parameters
from risk.common.shapes import Shape
from risk.document.shapes import StudyDocument
from risk.exchange import import_jobs
from risk.exchange.downloads import ExportOptions, download
from risk.exchange.handed_in import HandedIn, import_file, preview_file
from risk.exchange.import_reports import ImportReport
from risk.exchange.models import ImportJob
from risk.exchange.samples import SAMPLES, copy_sample
from risk.exchange.update_options import UpdateOptions
from risk.exchange.whole_study import import_document
from risk.files.recognition.words.roles import ImportOptions
from risk.files.workbooks.workbook import XLSX
from risk.studies.access import Right, require
from risk.studies.models import Member

FLAGS = [
    flag_parameter("dry_run", "Only say how the file is read, and what would change"),
    flag_parameter("background", "Hand the file to a worker, and reply with the job"),
]
UPLOAD = upload_schema(ImportOptions.model_json_schema()["properties"])
UPDATE = upload_schema(UpdateOptions.model_json_schema()["properties"])


class DocumentParser(StrictJSONParser):
    most_bytes = limits.DOCUMENT_BYTES


class SampleSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    about = serializers.CharField()
    credit = serializers.CharField()


class ImportedStudySerializer(StudySerializer):
    report = serializers.DictField(required=False, help_text="How a spreadsheet was read.")

    class Meta(StudySerializer.Meta):
        fields = [*StudySerializer.Meta.fields, "report"]


class Job(Shape):
    id: int
    url: str
    status: str
    progress: int
    stage: str
    error: str | None
    errors: list[ErrorDetail]
    study: int | None
    report: ImportReport | None


def _job(request: Request, job: ImportJob) -> dict[str, Any]:
    return {
        "id": job.pk,
        "url": request.build_absolute_uri(reverse("api:import-job", args=[job.pk])),
        **{name: getattr(job, name) for name in ("status", "progress", "stage", "report")},
        "error": job.error or None,
        "errors": job.problems,
        "study": job.study_id,
    }


def _import(request: Request, file: HandedIn, member: Member | None) -> Response:
    options = form_fields(request, ("mapping", "words", "choices"), ("header_row", "scale"))
    if flag(request, "dry_run"):
        return Response(preview_file(file, options, member).model_dump())
    if flag(request, "background"):
        job = import_jobs.submit(import_jobs.keep_upload(request.user, file, member), options)
        body = _job(request, job)
        return Response(body, status=202, headers={"Location": body["url"]})
    lead, report = import_file(request.user, file, options, member)
    if member and report:
        return Response(report.model_dump())
    said = {"report": report.model_dump()} if report else {}
    return Response(dict(StudySerializer(lead).data) | said, status=201)


class StudyImport(ApiView):
    parser_classes = [DocumentParser, MultiPartParser]

    @extend_schema(
        summary="Import a study document or a spreadsheet; you become its lead",
        parameters=FLAGS,
        request={"application/json": StudyDocument, "multipart/form-data": UPLOAD},
        responses={200: ImportReport, 201: ImportedStudySerializer, 202: Job},
    )
    def post(self, request: Request) -> Response:
        if (file := uploaded_file(request)) is not None:
            return _import(request, HandedIn.read(file, file.name or ""), None)
        if flag(request, "dry_run") or flag(request, "background"):
            return _import(
                request, HandedIn("study", json.dumps(request.data).encode(), True), None
            )
        return Response(StudySerializer(import_document(self.user, request.data)).data, status=201)


class WorksheetImport(StudyApiView):
    parser_classes = [StrictJSONParser, MultiPartParser]

    @extend_schema(
        summary="Import a spreadsheet into this study, matched by code; an export is merged",
        parameters=FLAGS,
        request={"multipart/form-data": UPDATE},
        responses={200: ImportReport, 202: Job},
    )
    def post(self, request: Request, study_id: int) -> Response:
        require(self.member, Right.LEAD)
        file = required_file(request)
        return _import(request, HandedIn.read(file, file.name or ""), self.member)


class ImportProgress(ApiView):
    @extend_schema(summary="An import; ask until it is done or failed", responses=Job)
    def get(self, request: Request, job_id: int) -> Response:
        return Response(_job(request, import_jobs.job_of(self.user, job_id)))


class StudyExport(StudyApiView):
    @extend_schema(
        summary="Export the study as a document, a spreadsheet or a report",
        parameters=query_parameters(ExportOptions),
        responses={
            (200, "application/json"): StudyDocument,
            (200, XLSX): OpenApiTypes.BINARY,
            (200, "application/pdf"): OpenApiTypes.BINARY,
            (200, "text/csv"): OpenApiTypes.BINARY,
        },
    )
    def get(self, request: Request, study_id: int) -> HttpResponse:
        return download(self.member, request.query_params.dict())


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
