from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.common.api import flag, flag_parameter
from risk.worksheet import custom_columns
from risk.worksheet.column_shapes import ColumnEdit, NewColumn
from risk.worksheet.models import CustomColumn


class ColumnSerializer(serializers.ModelSerializer):
    kind = serializers.CharField(help_text="`text`, `choice` or `date`")
    choices = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = CustomColumn
        fields = ["key", "name", "kind", "choices", "position"]


class ColumnList(StudyApiView):
    @extend_schema(summary="List the custom columns", responses=ColumnSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(self.member.study.custom_columns.all(), ColumnSerializer)

    @extend_schema(
        summary="Add a custom column", request=NewColumn, responses={201: ColumnSerializer}
    )
    def post(self, request: Request, study_id: int) -> Response:
        added = custom_columns.add_column(self.member, request.data)
        return Response(ColumnSerializer(added).data, status=201)


class ColumnDetail(StudyApiView):
    @extend_schema(summary="A custom column", responses=ColumnSerializer)
    def get(self, request: Request, study_id: int, column_key: str) -> Response:
        column = custom_columns.column_of(self.member.study, column_key)
        return Response(ColumnSerializer(column).data)

    @extend_schema(
        summary="Rename or move a custom column, or change its kind or its choices",
        request=ColumnEdit,
        responses=ColumnSerializer,
    )
    def patch(self, request: Request, study_id: int, column_key: str) -> Response:
        edited = custom_columns.edit_column(self.member, column_key, request.data)
        return Response(ColumnSerializer(edited).data)

    @extend_schema(
        summary="Remove a custom column; the history keeps its values",
        parameters=[flag_parameter("confirm", "Needed if it holds values")],
        responses={204: None},
    )
    def delete(self, request: Request, study_id: int, column_key: str) -> Response:
        custom_columns.remove_column(self.member, column_key, confirmed=flag(request, "confirm"))
        return Response(status=204)
