"""Priorities, orderings and interactions."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.api.judging import AuthoredSerializer
from risk.judging import comparisons, priorities, shapes
from risk.judging.models import Interaction, Ordering, Priority
from risk.judging.names import Names
from risk.judging.rounds import round_of


@extend_schema_field(shapes.OrderedItem)  # type: ignore[arg-type]
class OrderedItemField(serializers.JSONField):
    pass


class PrioritySerializer(AuthoredSerializer, serializers.ModelSerializer):
    chain = serializers.CharField(source="chain.code")

    class Meta:
        model = Priority
        fields = ["expert", "chain", "value", "ballot"]


class OrderingSerializer(AuthoredSerializer, serializers.ModelSerializer):
    criterion = serializers.CharField(source="criterion.key", allow_null=True)
    items = serializers.ListField(child=OrderedItemField())

    class Meta:
        model = Ordering
        fields = ["expert", "criterion", "items"]


class InteractionSerializer(AuthoredSerializer):
    def get_fields(self) -> dict[str, Any]:
        # "from" cannot be an attribute's name.
        return super().get_fields() | {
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


class AnswerView(StudyApiView):
    def listed(self, answers: QuerySet, serializer: Any, *related: str) -> Response:
        names = Names(self.member.study, self.user.pk)
        ordered = names.in_order(answers.select_related("expert", *related), *related, "pk")
        return self.paged(ordered, serializer, names=names)


class Priorities(AnswerView):
    @_visible("priorities", PrioritySerializer)
    def get(self, request: Request, study_id: int, number: int) -> Response:
        visible = priorities.visible_priorities(self.member, round_of(self.member.study, number))
        return self.listed(visible, PrioritySerializer, "chain")

    @_saves("priorities", shapes.OwnPriorities)
    def put(self, request: Request, study_id: int, number: int) -> Response:
        priorities.save_priorities(self.member, number, request.data)
        return Response(status=204)


class Orderings(AnswerView):
    @_visible("orderings", OrderingSerializer)
    def get(self, request: Request, study_id: int, number: int) -> Response:
        answers = round_of(self.member.study, number).orderings
        visible = answers.visible_to(self.member)
        return self.listed(visible, OrderingSerializer, "criterion")

    @_saves("orderings", shapes.OwnOrderings)
    def put(self, request: Request, study_id: int, number: int) -> Response:
        comparisons.save_orderings(self.member, number, request.data)
        return Response(status=204)


class Interactions(AnswerView):
    @_visible("interactions", InteractionSerializer)
    def get(self, request: Request, study_id: int, number: int) -> Response:
        answers = round_of(self.member.study, number).interactions
        visible = answers.visible_to(self.member)
        return self.listed(visible, InteractionSerializer, "source", "target")

    @_saves("interactions", shapes.OwnInteractions)
    def put(self, request: Request, study_id: int, number: int) -> Response:
        comparisons.save_interactions(self.member, number, request.data)
        return Response(status=204)
