from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.common.api import StrictJSONParser, upload_schema, uploaded_file
from risk.common.errors import found
from risk.defects import services, shapes
from risk.defects.models import DefectPeriod, DefectRecord, period_of
from risk.defects.reading import contradictions_in, log_of
from risk.editing.defect_period import set_period
from risk.exchange.defect_uploads import MOST_NAMED, upload_defects
from risk.files.tables.files import TableOptions


class DefectRecordSerializer(serializers.ModelSerializer):
    chain = serializers.CharField(source="chain.code")

    class Meta:
        model = DefectRecord
        fields = ["id", *shapes.Defect.model_fields]


class LeftOutRowSerializer(serializers.Serializer):
    row = serializers.IntegerField()
    kind = serializers.CharField(help_text="`title`, `total` or `struck`.")
    text = serializers.CharField(help_text="The start of what it holds.")


class PostedSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    corrected = serializers.IntegerField()
    known = serializers.IntegerField(help_text="Already there, and counted once.")
    left_out = LeftOutRowSerializer(
        many=True,
        required=False,
        help_text=f"Rows that are no records, up to {MOST_NAMED}.",
    )
    left_out_count = serializers.IntegerField(required=False)


class DefectPeriodSerializer(serializers.ModelSerializer):
    class Meta:
        model = DefectPeriod
        fields = ["start", "end"]


class ContradictionSerializer(serializers.Serializer):
    chain = serializers.CharField()
    rate = serializers.FloatField(help_text="Measured, in percent.")
    rating = serializers.FloatField(help_text="The occurrence rating that stands.")
    suggested = serializers.FloatField(help_text="The level nearest to the measured rate.")


class DefectList(StudyApiView):
    parser_classes = [StrictJSONParser, MultiPartParser]

    @extend_schema(
        summary="The defect log, newest first", responses=DefectRecordSerializer(many=True)
    )
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(log_of(self.member.study), DefectRecordSerializer)

    @extend_schema(
        summary="Add records, or upload them as a table; all or none",
        request={
            "application/json": shapes.Defects,
            "multipart/form-data": upload_schema(TableOptions.model_json_schema()["properties"]),
        },
        responses=PostedSerializer,
    )
    def post(self, request: Request, study_id: int) -> Response:
        if (file := uploaded_file(request)) is not None:
            return Response(upload_defects(self.member, file, request.POST.dict()))
        return Response(services.post_defects(self.member, request.data))


class DefectDetail(StudyApiView):
    @extend_schema(summary="Remove a record", responses={204: None})
    def delete(self, request: Request, study_id: int, defect_id: int) -> Response:
        services.remove_defect(self.member, defect_id)
        return Response(status=204)


class DefectSumming(StudyApiView):
    @extend_schema(summary="The period being summed", responses=DefectPeriodSerializer)
    def get(self, request: Request, study_id: int) -> Response:
        period = found(period_of(self.member.study), _("The log is not being summed."))
        return Response(DefectPeriodSerializer(period).data)

    @extend_schema(
        summary="Sum the log over a period into six criteria, and keep them up to date",
        request=shapes.NewPeriod,
        responses=DefectPeriodSerializer,
    )
    def put(self, request: Request, study_id: int) -> Response:
        return Response(DefectPeriodSerializer(set_period(self.member, request.data)).data)

    @extend_schema(summary="Stop summing; the measurements stay", responses={204: None})
    def delete(self, request: Request, study_id: int) -> Response:
        services.stop_summing(self.member)
        return Response(status=204)


class Contradictions(StudyApiView):
    @extend_schema(
        summary="Chains whose measured rate contradicts their occurrence rating",
        responses=ContradictionSerializer(many=True),
    )
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(contradictions_in(self.member.study), ContradictionSerializer)
