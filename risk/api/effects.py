from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.api.worksheet import CellStateSerializer
from risk.editing import effects
from risk.ratings.effect_list import effect_lines
from risk.worksheet import shapes
from risk.worksheet.effects import effect_of


class RatedEffectSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="effect.pk")
    code = serializers.CharField(source="effect.code")
    text = serializers.CharField(source="effect.text")
    level = serializers.CharField(source="effect.level", allow_blank=True)
    failure_mode = serializers.IntegerField(source="effect.higher_mode.pk", allow_null=True)
    severity = serializers.FloatField(source="severity.value", allow_null=True)
    rating = CellStateSerializer(source="severity", help_text="Where the severity comes from.")


class EffectSerializer(RatedEffectSerializer):
    chains = serializers.ListField(child=serializers.CharField(), help_text="Their codes.")
    text_version = serializers.IntegerField(source="effect.text_version")


class EffectView(StudyApiView):
    def reply(self, effect_id: int, status: int = 200) -> Response:
        study = self.member.study
        [line] = effect_lines(study, [effect_of(study, effect_id)])
        return Response(EffectSerializer(line).data, status=status)


class EffectList(EffectView):
    @extend_schema(summary="List the effects, worst first", responses=EffectSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(effect_lines(self.member.study), EffectSerializer)

    @extend_schema(
        summary="Add an effect", request=shapes.NewEffect, responses={201: EffectSerializer}
    )
    def post(self, request: Request, study_id: int) -> Response:
        return self.reply(effects.add_effect(self.member, request.data).pk, 201)


class EffectDetail(EffectView):
    @extend_schema(summary="An effect", responses=EffectSerializer)
    def get(self, request: Request, study_id: int, effect_id: int) -> Response:
        return self.reply(effect_id)

    @extend_schema(
        summary="Edit an effect, in all its chains",
        request=shapes.EffectEdit,
        responses=EffectSerializer,
    )
    def patch(self, request: Request, study_id: int, effect_id: int) -> Response:
        return self.reply(effects.edit_effect(self.member, effect_id, request.data).pk)

    @extend_schema(summary="Remove an effect that no chain has", responses={204: None})
    def delete(self, request: Request, study_id: int, effect_id: int) -> Response:
        effects.remove_effect(self.member, effect_id)
        return Response(status=204)


class EffectMerging(EffectView):
    @extend_schema(
        summary="Merge an effect into another",
        request=shapes.EffectMerge,
        responses=EffectSerializer,
    )
    def post(self, request: Request, study_id: int, effect_id: int) -> Response:
        return self.reply(effects.merge_effect(self.member, effect_id, request.data).pk)
