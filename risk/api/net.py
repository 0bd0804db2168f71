from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.api.effects import RatedEffectSerializer
from risk.api.worksheet import CellStateSerializer
from risk.editing.net_links import NewLink, link_modes, unlink_modes
from risk.ratings.failure_net import NetChain, NetLink, net_of

CONFIRM = OpenApiParameter("confirm", bool, description="Needed if a severity would fall")


class NetModeSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="mode.pk")
    code = serializers.CharField(source="mode.code")
    name = serializers.CharField(source="mode.name", allow_blank=True)
    process = serializers.IntegerField(source="mode.process_id")
    side = serializers.ChoiceField(["focus", "above", "below"])
    severity = serializers.FloatField(source="worst.severity.value", allow_null=True)
    worst_chain = serializers.CharField(source="worst.chain.code", allow_null=True)
    effects = serializers.ListField(
        child=serializers.CharField(), source="shared_effects", help_text="Those of its chains."
    )
    classes = serializers.ListField(child=serializers.CharField())


class NetChainSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="chain.pk")
    code = serializers.CharField(source="chain.code")
    failure_mode = serializers.IntegerField(source="chain.failure_mode_id")
    cause = serializers.CharField(source="chain.cause", allow_blank=True)
    work_element = serializers.IntegerField(source="work_element.pk", allow_null=True)
    special_characteristic = serializers.CharField(
        source="chain.special_characteristic", allow_blank=True
    )
    effects = serializers.SerializerMethodField(help_text="Their codes.")
    severity = serializers.FloatField(source="severity.value", allow_null=True)
    rating = CellStateSerializer(source="severity", help_text="Where the severity comes from.")

    def get_effects(self, chain: NetChain) -> list[str]:
        return [each.effect.code for each in chain.effects]


class NetLinkSerializer(serializers.Serializer):
    lower = serializers.IntegerField(source="lower.mode.pk")
    higher = serializers.IntegerField(source="higher.mode.pk")
    effects = serializers.SerializerMethodField(help_text="The lower's that are the higher mode.")
    causes = serializers.SerializerMethodField(help_text="The higher's chains that name the lower.")
    not_reached = serializers.SerializerMethodField(
        help_text="The lower's chains that have none of these effects."
    )

    def get_effects(self, link: NetLink) -> list[str]:
        return [each.effect.code for each in link.effects]

    def get_causes(self, link: NetLink) -> list[str]:
        return [each.chain.code for each in link.causes]

    def get_not_reached(self, link: NetLink) -> list[str]:
        return [each.chain.code for each in link.not_reached]


class NetSerializer(serializers.Serializer):
    failure_mode = serializers.IntegerField(source="focus.mode.pk")
    failure_modes = NetModeSerializer(source="modes", many=True)
    chains = NetChainSerializer(many=True)
    effects = RatedEffectSerializer(many=True, help_text="Those of the chains, worst first.")
    links = NetLinkSerializer(many=True)


class FailureNet(StudyApiView):
    @extend_schema(summary="All that a failure mode leads to or comes of", responses=NetSerializer)
    def get(self, request: Request, study_id: int, row_id: int) -> Response:
        return Response(NetSerializer(net_of(self.member.study, row_id)).data)


class LinkList(StudyApiView):
    @extend_schema(
        summary="Link a failure mode to a higher one, as its cause and with it as an effect",
        parameters=[CONFIRM],
        request=NewLink,
        responses=NetSerializer,
    )
    def post(self, request: Request, study_id: int, row_id: int) -> Response:
        link_modes(self.member, row_id, request.data, confirmed=_confirms(request))
        return Response(NetSerializer(net_of(self.member.study, row_id)).data)


class LinkDetail(StudyApiView):
    @extend_schema(
        summary="Unlink a failure mode from a higher one",
        parameters=[CONFIRM],
        responses={204: None},
    )
    def delete(self, request: Request, study_id: int, row_id: int, higher_id: int) -> Response:
        unlink_modes(self.member, row_id, higher_id, confirmed=_confirms(request))
        return Response(status=204)


def _confirms(request: Request) -> bool:
    return request.query_params.get("confirm") == "true"
