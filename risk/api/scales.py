from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.editing import criteria as criterion_services
from risk.editing.scales import ScaleEdit, edit_scale
from risk.scales import services
from risk.scales.definitions import Term
from risk.scales.models import Criterion, Scale


@extend_schema_field(Term)  # type: ignore[arg-type]
class TermField(serializers.JSONField):
    pass


class ScaleSerializer(serializers.ModelSerializer):
    terms = serializers.ListField(child=TermField())

    class Meta:
        model = Scale
        fields = ["key", "name", "version", "same_meaning", "terms"]


class CriterionSerializer(serializers.ModelSerializer):
    scale = serializers.CharField(source="scale_key", help_text="Empty if it is measured.")

    class Meta:
        model = Criterion
        fields = ["key", "name", "scale", "unit", "riskier"]


class CriterionList(StudyApiView):
    @extend_schema(summary="List the criteria", responses=CriterionSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(self.member.study.criteria.all(), CriterionSerializer)

    @extend_schema(
        summary="Add a criterion, rated or measured",
        request=criterion_services.NewCriterion,
        responses={201: CriterionSerializer},
    )
    def post(self, request: Request, study_id: int) -> Response:
        added = criterion_services.add_criterion(self.member, request.data)
        return Response(CriterionSerializer(added).data, status=201)


class CriterionDetail(StudyApiView):
    @extend_schema(
        summary="Change a criterion's name, unit or direction",
        request=criterion_services.CriterionEdit,
        responses=CriterionSerializer,
    )
    def patch(self, request: Request, study_id: int, key: str) -> Response:
        edited = criterion_services.edit_criterion(self.member, key, request.data)
        return Response(CriterionSerializer(edited).data)

    @extend_schema(summary="Remove a criterion that holds no values", responses={204: None})
    def delete(self, request: Request, study_id: int, key: str) -> Response:
        criterion_services.remove_criterion(self.member, key)
        return Response(status=204)


class ScaleList(StudyApiView):
    @extend_schema(
        summary="List every version of every scale", responses=ScaleSerializer(many=True)
    )
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(self.member.study.scales.order_by("key", "version"), ScaleSerializer)


class ScaleDetail(StudyApiView):
    @extend_schema(summary="The current version of a scale", responses=ScaleSerializer)
    def get(self, request: Request, study_id: int, key: str) -> Response:
        return Response(ScaleSerializer(services.current_scale(self.member.study, key)).data)

    @extend_schema(
        summary="Save a new version of a scale",
        request=ScaleEdit,
        responses=ScaleSerializer,
    )
    def put(self, request: Request, study_id: int, key: str) -> Response:
        return Response(ScaleSerializer(edit_scale(self.member, key, request.data)).data)
