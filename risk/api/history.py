from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.judging.history import history_for
from risk.studies.models import HistoryEntry


class HistoryEntrySerializer(serializers.ModelSerializer):
    actor = serializers.CharField(source="actor_name")
    chain = serializers.CharField(source="chain.code", allow_null=True)

    class Meta:
        model = HistoryEntry
        # No id: the gaps between ids would count the changes to unrevealed answers.
        fields = ["at", "actor", "action", "subject", "chain", "effect", "criterion"]
        fields += ["before", "after", "imported"]


class History(StudyApiView):
    @extend_schema(
        summary="Who changed what, newest first",
        parameters=[OpenApiParameter("chain", str, description="Only this chain, by its code")],
        responses=HistoryEntrySerializer(many=True),
    )
    def get(self, request: Request, study_id: int) -> Response:
        entries = history_for(self.member, request.query_params.get("chain", ""))
        return self.paged(entries, HistoryEntrySerializer)
