from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.revisions.open_counts import open_counts


class OpenCountsSerializer(serializers.Serializer):
    answers_left = serializers.IntegerField(help_text="Your own, in the open round.")
    disputes = serializers.IntegerField(help_text="Unsettled, and could change the outcome.")
    to_review = serializers.IntegerField(help_text="Ratings whose texts have changed since.")
    late_actions = serializers.IntegerField()
    findings = serializers.IntegerField(help_text="All of the audit's, with the three above.")
    approvals = serializers.IntegerField(help_text="Revisions that wait for your decision.")


class Counts(StudyApiView):
    @extend_schema(summary="How much is still open", responses=OpenCountsSerializer)
    def get(self, request: Request, study_id: int) -> Response:
        return Response(OpenCountsSerializer(open_counts(self.member)).data)
