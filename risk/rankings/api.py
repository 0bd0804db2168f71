from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from methods.registry import METHODS, Method
from risk.common.api import ApiView
from risk.rankings import services, shapes
from risk.rankings.models import Ranking
from risk.studies.access import StudyApiView


class MethodSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    use_when = serializers.CharField()
    needs = serializers.CharField()
    score_name = serializers.CharField()
    riskier = serializers.CharField(help_text="Whether a higher or a lower score is riskier.")
    ordered_by = serializers.CharField()
    parameters = serializers.SerializerMethodField(help_text="A JSON Schema for each.")

    def get_parameters(self, method: Method) -> dict[str, Any]:
        return {parameter.key: parameter.json_schema() for parameter in method.parameters}


class RankingListItemSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    method = serializers.CharField()
    params = serializers.DictField()
    round = serializers.IntegerField(allow_null=True)
    status = serializers.CharField()
    progress = serializers.IntegerField()
    error = serializers.CharField(allow_null=True)
    outdated = serializers.BooleanField()
    imported = serializers.BooleanField()
    requested_by = serializers.CharField()
    created_at = serializers.DateTimeField()

    def to_representation(self, ranking: Ranking) -> dict[str, Any]:
        return services.summary_of(ranking)


def _whole(ranking: Ranking) -> dict[str, Any]:
    return services.summary_of(ranking) | services.result_of(ranking)


class MethodList(ApiView):
    @extend_schema(summary="List the ranking methods", responses=MethodSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.paged(list(METHODS.values()), MethodSerializer)


class RankingList(StudyApiView):
    @extend_schema(
        summary="List the rankings, newest first", responses=RankingListItemSerializer(many=True)
    )
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(services.rankings_of(self.member.study), RankingListItemSerializer)

    @extend_schema(
        summary="Ask for a ranking", request=shapes.NewRanking, responses={202: shapes.WholeRanking}
    )
    def post(self, request: Request, study_id: int) -> Response:
        return Response(_whole(services.request_ranking(self.member, request.data)), status=202)


class RankingDetail(StudyApiView):
    @extend_schema(
        summary="A ranking; ask until it is done or failed", responses=shapes.WholeRanking
    )
    def get(self, request: Request, study_id: int, ranking_id: int) -> Response:
        return Response(_whole(services.ranking_of(self.member.study, ranking_id)))
