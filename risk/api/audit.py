from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.api.studies import StudySerializer
from risk.audit import overview, services
from risk.audit.finding import TITLES
from risk.audit.findings import findings_of
from risk.common.api import ApiView
from risk.studies.models import Member


class FindingSerializer(serializers.Serializer):
    code = serializers.ChoiceField(list(TITLES))
    title = serializers.CharField()
    message = serializers.CharField()
    chain = serializers.CharField(source="chain.code", allow_null=True)
    action = serializers.IntegerField(source="action.pk", allow_null=True)
    effect = serializers.CharField(allow_null=True)
    characteristic = serializers.IntegerField(source="characteristic.pk", allow_null=True)
    criterion = serializers.CharField(allow_null=True)


class OpenRiskSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    rpn = serializers.FloatField(allow_null=True)


class StudyStatusSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    high_risks = serializers.IntegerField()
    worst = OpenRiskSerializer(many=True)
    undecided = serializers.IntegerField(help_text="Chains that lack the ratings to tell.")
    overdue_actions = serializers.IntegerField()
    awaiting_rating = serializers.IntegerField(help_text="Chains with a completed action.")
    open_round = serializers.IntegerField(allow_null=True)
    experts_waited_for = serializers.IntegerField()
    review_due = serializers.DateField(allow_null=True)
    review_is_overdue = serializers.BooleanField()

    def to_representation(self, member: Member) -> dict:
        return super().to_representation(overview.status_of(member.study))


class Findings(StudyApiView):
    @extend_schema(summary="What an auditor would find", responses=FindingSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(findings_of(self.member.study), FindingSerializer)


class PeriodicReview(StudyApiView):
    @extend_schema(
        summary="Record a periodic review", request=services.Review, responses=StudySerializer
    )
    def post(self, request: Request, study_id: int) -> Response:
        self.member.study = services.record_review(self.member, request.data)
        return Response(StudySerializer(self.member).data)


class Overview(ApiView):
    @extend_schema(
        summary="What is open in the studies that you lead",
        responses=StudyStatusSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        return self.paged(overview.led_studies(self.user), StudyStatusSerializer)
