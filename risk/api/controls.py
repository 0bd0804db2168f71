from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.controls import plan, shapes
from risk.controls.models import ControlDetails
from risk.exchange.downloads import plan_download
from risk.files.workbooks.workbook import XLSX


class ControlDetailsSerializer(serializers.ModelSerializer):
    class Meta:
        model = ControlDetails
        fields = list(shapes.LABELS)


class PlanLineSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="chain.pk", help_text="The chain's.")
    chain = serializers.CharField(source="chain.code")
    number = serializers.CharField()
    process = serializers.CharField()
    special_characteristic = serializers.CharField(source="chain.special_characteristic")
    control_method = serializers.CharField()
    details = ControlDetailsSerializer()


class FlowStepSerializer(serializers.Serializer):
    number = serializers.CharField()
    name = serializers.CharField()
    depth = serializers.IntegerField()
    function = serializers.CharField()
    requirement = serializers.CharField()
    machines = serializers.ListField(child=serializers.CharField())
    characteristics = serializers.ListField(child=serializers.CharField())
    classes = serializers.ListField(child=serializers.CharField())
    controls = serializers.ListField(child=serializers.CharField())


class ControlPlan(StudyApiView):
    @extend_schema(summary="The control plan", responses=PlanLineSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(plan.control_plan(self.member.study), PlanLineSerializer)


class ControlPlanLine(StudyApiView):
    @extend_schema(
        summary="Change a chain's details in the control plan",
        request=shapes.ControlEdit,
        responses=PlanLineSerializer,
    )
    def patch(self, request: Request, study_id: int, row_id: int) -> Response:
        return Response(
            PlanLineSerializer(plan.edit_details(self.member, row_id, request.data)).data
        )


class ControlPlanExport(StudyApiView):
    @extend_schema(
        summary="The control plan and the process flow as a workbook",
        responses={(200, XLSX): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, study_id: int) -> HttpResponse:
        return plan_download(self.member)


class ProcessFlow(StudyApiView):
    @extend_schema(summary="The process flow", responses=FlowStepSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(plan.process_flow(self.member.study), FlowStepSerializer)
