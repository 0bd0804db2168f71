"""Priorities, orderings and interactions."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.judging import comparisons, priorities, shapes
from risk.judging.models import Interaction, Ordering, Priority
from risk.judging.rounds import round_of
from risk.studies.access import StudyApiView


@extend_schema_field(shapes.OrderedItem)  # type: ignore[arg-type]
class OrderedItemField(serializers.JSONField):
    pass


class PrioritySerializer(serializers.ModelSerializer):
    expert = serializers.CharField(source="expert.key")
    chain = serializers.CharField(source="chain.code")

    class Meta:
        model = Priority
        fields = ["expert", "chain", "value", "ballot"]


class OrderingSerializer(serializers.ModelSerializer):
    expert = serializers.CharField(source="expert.key")
    criterion = serializers.CharField(source="criterion.key", allow_null=True)
    items = serializers.ListField(child=OrderedItemField())

    class Meta:
        model = Ordering
        fields = ["expert", "criterion", "items"]


class InteractionSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, Any]:
        # "from" cannot be an attribute's name.
        return {
            "expert": serializers.CharField(source="expert.key"),
            "from": serializers.CharField(source="source.key"),
            "to": serializers.CharField(source="target.key"),
            "term": serializers.SerializerMethodField(help_text="Null for no influence."),
        }

    def get_term(self, interaction: Interaction) -> str | None:
        return interaction.term or None


def _visible(noun: str, serializer: type[serializers.BaseSerializer]) -> Any:
    summary = f"Your own {noun}, and everyone's revealed ones"
    return extend_schema(summary=summary, responses=serializer(many=True))


def _saves(noun: str, shape: type) -> Any:
    summary = f"Save your own {noun}, all or none"
    return extend_schema(summary=summary, request=shape, responses={204: None})


def _in_order(answers: QuerySet, *related: str) -> QuerySet:
    return answers.select_related("expert", *related).order_by("pk")


class Priorities(StudyApiView):
    @_visible("priorities", PrioritySerializer)
    def get(self, request: Request, study_id: int, number: int) -> Response:
        visible = priorities.visible_priorities(self.member, round_of(self.member.study, number))
        return self.paged(_in_order(visible, "chain"), PrioritySerializer)

    @_saves("priorities", shapes.OwnPriorities)
    def put(self, request: Request, study_id: int, number: int) -> Response:
        priorities.save_priorities(self.member, number, request.data)
        return Response(status=204)


class Orderings(StudyApiView):
    @_visible("orderings", OrderingSerializer)
    def get(self, request: Request, study_id: int, number: int) -> Response:
        answers = round_of(self.member.study, number).orderings.all()
        visible = comparisons.visible(self.member, answers)
        return self.paged(_in_order(visible, "criterion"), OrderingSerializer)

    @_saves("orderings", shapes.OwnOrderings)
    def put(self, request: Request, study_id: int, number: int) -> Response:
        comparisons.save_orderings(self.member, number, request.data)
        return Response(status=204)


class Interactions(StudyApiView):
    @_visible("interactions", InteractionSerializer)
    def get(self, request: Request, study_id: int, number: int) -> Response:
        answers = round_of(self.member.study, number).interactions.all()
        visible = comparisons.visible(self.member, answers)
        return self.paged(_in_order(visible, "source", "target"), InteractionSerializer)

    @_saves("interactions", shapes.OwnInteractions)
    def put(self, request: Request, study_id: int, number: int) -> Response:
        comparisons.save_interactions(self.member, number, request.data)
        return Response(status=204)
