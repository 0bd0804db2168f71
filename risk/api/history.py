from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.common.openapi import query_parameters
from risk.judging.history_filters import HistoryQuery, filtered_history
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
        parameters=query_parameters(HistoryQuery),
        responses=HistoryEntrySerializer(many=True),
    )
    def get(self, request: Request, study_id: int) -> Response:
        entries = filtered_history(self.member, request.query_params.dict())
        return self.paged(entries, HistoryEntrySerializer)
