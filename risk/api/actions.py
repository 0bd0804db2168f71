from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.actions import as_control, outcomes, services, several, shapes
from risk.actions.models import Action
from risk.api.access import StudyApiView
from risk.api.judging import RoundSerializer
from risk.api.worksheet import LineSerializer
from risk.common.api import ApiView
from risk.ratings.reading import Line, lines_of
from risk.scales.criteria import Criteria


class ActionSerializer(serializers.ModelSerializer):
    study = serializers.IntegerField(source="chain.study_id")
    chain = serializers.CharField(source="chain.code")
    owner = serializers.EmailField(source="owner.email", allow_null=True)
    overdue = serializers.BooleanField(source="is_overdue")
    special_characteristic = serializers.CharField(source="chain.special_characteristic")
    can_become_control = serializers.SerializerMethodField(
        help_text="It is completed, and its chain's control does not say it yet."
    )

    class Meta:
        model = Action
        fields = ["id", "study", "chain", "owner", "owner_name", "overdue", "created_at"]
        fields += [*shapes.ActionFacts.model_fields, "special_characteristic", "can_become_control"]

    def get_can_become_control(self, action: Action) -> bool:
        return as_control.can_become_control(action)


class SavedActionsSerializer(serializers.Serializer):
    saved = ActionSerializer(many=True)


class RatedSerializer(serializers.Serializer):
    ratings = serializers.SerializerMethodField()
    rpn = serializers.FloatField(allow_null=True)
    priority = serializers.CharField(allow_null=True)

    def get_ratings(self, line: Line) -> dict[str, Any]:
        return {key: state.value for key, state in line.ratings.items()}


class OutcomeSerializer(serializers.Serializer):
    chain = serializers.CharField(source="chain.code")
    special_characteristic = serializers.CharField(source="chain.special_characteristic")
    before = RatedSerializer()
    expected = RatedSerializer(allow_null=True)
    achieved = RatedSerializer(allow_null=True)


class RiskAfterRoundSerializer(serializers.Serializer):
    round = serializers.IntegerField(help_text="0 for what was typed into the worksheet.")
    kind = serializers.CharField()
    at = serializers.DateTimeField(allow_null=True)
    rated = serializers.IntegerField(help_text="The chains that have an RPN.")
    total_rpn = serializers.FloatField()
    highest_rpn = serializers.FloatField(allow_null=True)
    high = serializers.IntegerField()
    medium = serializers.IntegerField()
    low = serializers.IntegerField()
    high_severity = serializers.IntegerField()


class ActionList(StudyApiView):
    @extend_schema(
        summary="List the actions, the most urgent first",
        parameters=[
            OpenApiParameter("show", str, enum=["pending", "overdue", *Action.Status.values]),
            OpenApiParameter("chain", str, description="Only this chain, by its code"),
        ],
        responses=ActionSerializer(many=True),
    )
    def get(self, request: Request, study_id: int) -> Response:
        show, chain = (request.query_params.get(name, "") for name in ("show", "chain"))
        return self.paged(services.actions_of(self.member.study, show, chain), ActionSerializer)

    @extend_schema(
        summary="Add an action", request=shapes.NewAction, responses={201: ActionSerializer}
    )
    def post(self, request: Request, study_id: int) -> Response:
        action = services.add_action(self.member, request.data)
        return Response(ActionSerializer(action).data, status=201)

    @extend_schema(
        summary="Change the owner, date or status of several actions; all or none",
        request=several.ActionsEdit,
        responses=SavedActionsSerializer,
    )
    def patch(self, request: Request, study_id: int) -> Response:
        saved = several.edit_actions(self.member, request.data)
        return Response(SavedActionsSerializer({"saved": saved}).data)


class ActionDetail(StudyApiView):
    @extend_schema(summary="An action", responses=ActionSerializer)
    def get(self, request: Request, study_id: int, action_id: int) -> Response:
        return Response(ActionSerializer(services.action_of(self.member.study, action_id)).data)

    @extend_schema(
        summary="Change an action", request=shapes.ActionEdit, responses=ActionSerializer
    )
    def patch(self, request: Request, study_id: int, action_id: int) -> Response:
        return Response(
            ActionSerializer(services.edit_action(self.member, action_id, request.data)).data
        )

    @extend_schema(summary="Remove an action; the history keeps it", responses={204: None})
    def delete(self, request: Request, study_id: int, action_id: int) -> Response:
        services.remove_action(self.member, action_id)
        return Response(status=204)


class ActionControl(StudyApiView):
    @extend_schema(
        summary="Make a completed action its chain's current control, which marks O or D to review",
        request=shapes.ActionAsControl,
        responses=LineSerializer,
    )
    def post(self, request: Request, study_id: int, action_id: int) -> Response:
        study = self.member.study
        chain = as_control.make_control(self.member, action_id, request.data)
        return Response(LineSerializer(lines_of(study, Criteria(study), [chain])[0]).data)


class OwnActions(ApiView):
    @extend_schema(
        summary="Your actions in all studies, overdue first", responses=ActionSerializer(many=True)
    )
    def get(self, request: Request) -> Response:
        return self.paged(services.own_actions(self.user), ActionSerializer)


class AfterActionRound(StudyApiView):
    @extend_schema(
        summary="Open a round on the chains whose completed actions await a rating",
        request=None,
        responses={201: RoundSerializer},
    )
    def post(self, request: Request, study_id: int) -> Response:
        return Response(
            RoundSerializer(services.open_after_action_round(self.member)).data, status=201
        )


class Outcomes(StudyApiView):
    @extend_schema(summary="Before, expected and achieved", responses=OutcomeSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(outcomes.outcomes(self.member.study), OutcomeSerializer)

    @extend_schema(
        summary="Enter ratings after action directly, as a closed round of their own",
        request=shapes.AchievedRatings,
        responses={201: RoundSerializer},
    )
    def post(self, request: Request, study_id: int) -> Response:
        return Response(
            RoundSerializer(services.enter_achieved(self.member, request.data)).data, status=201
        )


class RiskOverTime(StudyApiView):
    @extend_schema(
        summary="The study's risk after each round", responses=RiskAfterRoundSerializer(many=True)
    )
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(outcomes.risk_over_time(self.member.study), RiskAfterRoundSerializer)
