from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.common.openapi import query_parameters
from risk.document.revision_shapes import ApprovalRecord
from risk.document.shapes import StudyDocument
from risk.exchange.downloads import RevisionOptions, revision_download
from risk.files.pdf.report import PDF
from risk.files.workbooks.workbook import XLSX
from risk.revisions import services, shapes
from risk.revisions.comparing import PRESENT, compare
from risk.revisions.models import Approval, Revision


class ApprovalSerializer(serializers.ModelSerializer):
    class Meta:
        model = Approval
        fields = list(ApprovalRecord.model_fields)


class RevisionSerializer(serializers.ModelSerializer):
    status = serializers.ChoiceField(["frozen", "pending", "approved", "rejected"])
    approvals = ApprovalSerializer(many=True)
    warnings = serializers.ListField(
        child=serializers.CharField(), help_text="Of unsettled disputes, and ratings to review."
    )

    class Meta:
        model = Revision
        fields = ["number", "note", "frozen_by", "frozen_at", "ranking", "warnings_acknowledged"]
        fields += ["warnings", "status", "approvals", "imported"]


class WholeRevisionSerializer(RevisionSerializer):
    class Meta(RevisionSerializer.Meta):
        fields = [*RevisionSerializer.Meta.fields, "circumstances", "document"]


class DifferenceSerializer(serializers.Serializer):
    kind = serializers.CharField()
    subject = serializers.CharField()
    change = serializers.ChoiceField(["added", "removed", "changed"])
    before = serializers.DictField(help_text="Only the fields that differ.")
    after = serializers.DictField()


class RevisionList(StudyApiView):
    @extend_schema(
        summary="List the revisions, newest first", responses=RevisionSerializer(many=True)
    )
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(services.revisions_of(self.member.study), RevisionSerializer)

    @extend_schema(
        summary="Freeze a revision", request=shapes.NewRevision, responses={201: RevisionSerializer}
    )
    def post(self, request: Request, study_id: int) -> Response:
        revision = services.freeze_revision(self.member, request.data)
        return Response(RevisionSerializer(revision).data, status=201)


class RevisionDetail(StudyApiView):
    @extend_schema(
        summary="A revision, with its frozen document", responses=WholeRevisionSerializer
    )
    def get(self, request: Request, study_id: int, number: int) -> Response:
        return Response(
            WholeRevisionSerializer(services.revision_of(self.member.study, number)).data
        )


class RevisionDecision(StudyApiView):
    @extend_schema(
        summary="Approve or reject, as an approver",
        request=shapes.Decision,
        responses=RevisionSerializer,
    )
    def post(self, request: Request, study_id: int, number: int) -> Response:
        return Response(RevisionSerializer(services.decide(self.member, number, request.data)).data)


class RevisionChanges(StudyApiView):
    @extend_schema(
        summary="What differs between this revision and another, or the present",
        parameters=[
            OpenApiParameter("to", str, default=PRESENT, description="A number, or present")
        ],
        responses=DifferenceSerializer(many=True),
    )
    def get(self, request: Request, study_id: int, number: int) -> Response:
        differences = compare(
            self.member.study, str(number), request.query_params.get("to", PRESENT)
        )
        return self.paged(differences, DifferenceSerializer)


class RevisionReport(StudyApiView):
    @extend_schema(
        summary="The revision as a report, a spreadsheet or a document",
        parameters=query_parameters(RevisionOptions),
        responses={
            (200, PDF): OpenApiTypes.BINARY,
            (200, XLSX): OpenApiTypes.BINARY,
            (200, "text/csv"): OpenApiTypes.BINARY,
            (200, "application/json"): StudyDocument,
        },
    )
    def get(self, request: Request, study_id: int, number: int) -> HttpResponse:
        return revision_download(self.member, number, request.query_params.dict())
