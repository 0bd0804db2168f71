from datetime import datetime

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.studies import StudySerializer
from risk.common.api import ApiView
from risk.studies import deleting
from risk.studies.models import Member


class DeletedStudySerializer(serializers.Serializer):
    id = serializers.IntegerField(source="study_id")
    name = serializers.CharField(source="study.name")
    deleted_at = serializers.DateTimeField(source="study.deleted_at")
    restorable_until = serializers.SerializerMethodField(help_text="Then it goes for good.")

    def get_restorable_until(self, lead: Member) -> datetime:
        return timezone.localtime(deleting.restorable_until(lead.study))


class DeletedStudyList(ApiView):
    @extend_schema(
        summary="The deleted studies that you can restore",
        responses=DeletedStudySerializer(many=True),
        tags=["studies"],
    )
    def get(self, request: Request) -> Response:
        return self.paged(deleting.restorable(self.user), DeletedStudySerializer)


class StudyRestore(ApiView):
    @extend_schema(
        summary="Restore a study that was deleted in the last 30 days",
        request=None,
        responses=StudySerializer,
        tags=["studies"],
    )
    def post(self, request: Request, study_id: int) -> Response:
        return Response(StudySerializer(deleting.restore_study(self.user, study_id)).data)
