from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.common.api import (
    StrictJSONParser,
    flag,
    flag_parameter,
    form_fields,
    required_file,
    upload_schema,
)
from risk.exchange.downloads import sheet_download
from risk.exchange.scoring_sheets import SheetOptions, SheetReceipt, import_scoring_sheet
from risk.files.workbooks.workbook import XLSX
from risk.judging.rounds import round_of
from risk.studies.access import Right, require


class ScoringSheet(StudyApiView):
    parser_classes = [StrictJSONParser, MultiPartParser]

    @extend_schema(
        summary="A workbook in which an expert rates offline",
        parameters=[OpenApiParameter("expert", int, description="For a lead: whose it is, by id")],
        responses={(200, XLSX): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, study_id: int, number: int) -> HttpResponse:
        return sheet_download(self.member, number, request.query_params.get("expert"))

    @extend_schema(
        summary="Hand a scoring sheet in, as its expert's judgements",
        parameters=[flag_parameter("dry_run", "Only check it")],
        request={
            "multipart/form-data": upload_schema(SheetOptions.model_json_schema()["properties"])
        },
        responses=SheetReceipt,
    )
    def post(self, request: Request, study_id: int, number: int) -> Response:
        require(self.member, Right.CONTRIBUTE)
        round_of(self.member.study, number)
        file, dry_run = required_file(request), flag(request, "dry_run")
        receipt = import_scoring_sheet(
            self.member, number, file, form_fields(request), dry_run=dry_run
        )
        return Response(receipt.model_dump())
