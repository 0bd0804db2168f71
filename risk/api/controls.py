from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.controls import characteristics, plan, shapes
from risk.controls.models import ControlDetails
from risk.exchange.downloads import plan_download
from risk.files.workbooks.workbook import XLSX
from risk.worksheet.models import Characteristic
from risk.worksheet.structure import Outline


class ControlDetailsSerializer(serializers.ModelSerializer):
    class Meta:
        model = ControlDetails
        fields = list(shapes.LABELS)


class PlanLineSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="chain.pk", allow_null=True, help_text="The chain's.")
    chain = serializers.CharField(source="chain.code", allow_null=True, help_text="Its first.")
    chains = serializers.SerializerMethodField()
    characteristic = serializers.IntegerField(
        source="characteristic.pk", allow_null=True, help_text="Null on the line of one chain."
    )
    number = serializers.CharField()
    process = serializers.CharField()
    special_characteristic = serializers.CharField(source="special_class")
    control_method = serializers.CharField()
    machine = serializers.CharField(help_text="That of `details`, or else its work elements.")
    details = ControlDetailsSerializer()

    def get_chains(self, line: plan.PlanLine) -> list[str]:
        return [chain.code for chain in line.chains]


class CharacteristicSerializer(serializers.ModelSerializer):
    chains = serializers.SerializerMethodField(help_text="The codes of those that point to it.")

    class Meta:
        model = Characteristic
        fields = ["id", "process", *shapes.CharacteristicWithChains.model_fields]

    def get_chains(self, characteristic: Characteristic) -> list[str]:
        return list(self.context["codes"][characteristic.pk])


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


class CharacteristicView(StudyApiView):
    def codes(self) -> dict[int, list[str]]:
        return characteristics.chain_codes_by_characteristic(self.member.study)

    def reply(self, characteristic: Characteristic, status: int = 200) -> Response:
        serializer = CharacteristicSerializer(characteristic, context={"codes": self.codes()})
        return Response(serializer.data, status=status)


class CharacteristicList(CharacteristicView):
    @extend_schema(
        summary="List the characteristics, in the order of their steps",
        parameters=[OpenApiParameter("process", int, description="Only this step's")],
        responses=CharacteristicSerializer(many=True),
    )
    def get(self, request: Request, study_id: int) -> Response:
        wanted = request.query_params.get("process")
        every = characteristics.characteristics_in_order(Outline(self.member.study))
        listed = [each for each in every if wanted in (None, str(each.process_id))]
        return self.paged(listed, CharacteristicSerializer, codes=self.codes())

    @extend_schema(
        summary="Add a characteristic",
        request=shapes.NewCharacteristic,
        responses={201: CharacteristicSerializer},
    )
    def post(self, request: Request, study_id: int) -> Response:
        added = characteristics.add_characteristic(self.member, request.data)
        return self.reply(added, 201)


class CharacteristicDetail(CharacteristicView):
    @extend_schema(summary="A characteristic", responses=CharacteristicSerializer)
    def get(self, request: Request, study_id: int, characteristic_id: int) -> Response:
        stored = characteristics.characteristic_of(self.member.study, characteristic_id)
        return self.reply(stored)

    @extend_schema(
        summary="Edit a characteristic",
        request=shapes.CharacteristicEdit,
        responses=CharacteristicSerializer,
    )
    def patch(self, request: Request, study_id: int, characteristic_id: int) -> Response:
        edited = characteristics.edit_characteristic(self.member, characteristic_id, request.data)
        return self.reply(edited)

    @extend_schema(summary="Remove a characteristic that no chain points to", responses={204: None})
    def delete(self, request: Request, study_id: int, characteristic_id: int) -> Response:
        characteristics.remove_characteristic(self.member, characteristic_id)
        return Response(status=204)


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
