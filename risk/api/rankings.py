from typing import Any

from drf_spectacular.utils import extend_schema
from pydantic import Field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from methods.advice import Advice
from methods.method import Method
from methods.registry import METHODS
from risk.api.access import StudyApiView
from risk.common.api import ApiView
from risk.controls.classes import classes_in
from risk.rankings import comparisons, record, services, shapes
from risk.rankings.inputs import stored_input
from risk.rankings.models import Ranking


class MethodSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    family = serializers.CharField()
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
    comparison = serializers.IntegerField(allow_null=True)
    status = serializers.CharField()
    progress = serializers.IntegerField()
    error = serializers.CharField(allow_null=True)
    planned = serializers.BooleanField()
    outdated = serializers.BooleanField()
    imported = serializers.BooleanField()
    requested_by = serializers.CharField()
    created_at = serializers.DateTimeField()

    def to_representation(self, ranking: Ranking) -> dict[str, Any]:
        return services.summary_of(ranking)


class AdviceSerializer(serializers.Serializer):
    method = serializers.CharField()
    suggested = serializers.BooleanField()
    obstacle = serializers.CharField(allow_null=True, help_text="Why it cannot run by default.")
    lacks = serializers.CharField(allow_null=True, help_text="The kind of input to enter.")


class ComparisonNumberSerializer(serializers.Serializer):
    number = serializers.IntegerField()


class WholeRanking(shapes.WholeRanking):
    # Beside the rows, which stay what the `rank` command gives and a study document holds.
    classes: dict[str, str] = Field(description="Today's special classes, by the chains' codes")


def _whole(ranking: Ranking) -> dict[str, Any]:
    classes = {"classes": classes_in(ranking.study).by_chain}
    return services.summary_of(ranking) | services.result_of(ranking) | classes


class ListOfRecord(WholeRanking):
    chosen: bool = Field(description="Whether a lead has chosen the method")


class RecordedList(StudyApiView):
    @extend_schema(
        summary="The list of record; ask until it is done or failed",
        description="While it is being brought up to date, `outdated` is true, `status` is queued "
        "or running, and the rows are those of the earlier list.",
        responses=ListOfRecord,
    )
    def get(self, request: Request, study_id: int) -> Response:
        study = self.member.study
        classes = {"classes": classes_in(study).by_chain}
        return Response(record.as_a_ranking(record.list_of_record(study)) | classes)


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
        summary="Ask for a ranking", request=shapes.NewRanking, responses={202: WholeRanking}
    )
    def post(self, request: Request, study_id: int) -> Response:
        return Response(_whole(services.request_ranking(self.member, request.data)), status=202)


class RankingDetail(StudyApiView):
    @extend_schema(summary="A ranking; ask until it is done or failed", responses=WholeRanking)
    def get(self, request: Request, study_id: int, ranking_id: int) -> Response:
        return Response(_whole(services.ranking_of(self.member.study, ranking_id)))


class MethodAdvice(StudyApiView):
    @extend_schema(
        summary="Which methods can run, and which suits", responses=AdviceSerializer(many=True)
    )
    def get(self, request: Request, study_id: int) -> Response:
        advice = Advice(stored_input(self.member.study))
        suggested, _why = advice.suggestion()
        rows = [
            {
                "method": key,
                "suggested": key == suggested and obstacle is None,
                "obstacle": obstacle and str(obstacle),
                "lacks": (obstacle and obstacle.lacks) or None,
            }
            for key, obstacle in advice.obstacles.items()
        ]
        return self.paged(rows, AdviceSerializer)


class ComparisonList(StudyApiView):
    @extend_schema(summary="List the comparisons", responses=ComparisonNumberSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        numbers = comparisons.comparison_numbers(self.member.study)
        return self.paged([{"number": number} for number in numbers], ComparisonNumberSerializer)

    @extend_schema(
        summary="Run several methods on the same values",
        request=shapes.NewComparison,
        responses={202: shapes.Comparison},
    )
    def post(self, request: Request, study_id: int) -> Response:
        number = comparisons.request_comparison(self.member, request.data)
        rankings = comparisons.rankings_in(self.member.study, number)
        return Response(comparisons.comparison_of(rankings), status=202)


class ComparisonDetail(StudyApiView):
    @extend_schema(summary="A comparison; ask until it is done", responses=shapes.Comparison)
    def get(self, request: Request, study_id: int, number: int) -> Response:
        return Response(
            comparisons.comparison_of(comparisons.rankings_in(self.member.study, number))
        )
