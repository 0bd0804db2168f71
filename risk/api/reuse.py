from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.api.studies import StudySerializer
from risk.common.api import ApiView
from risk.common.openapi import query_parameters
from risk.reuse.copies import StudyCopy, copy_study
from risk.reuse.suggestions import Typed, suggestions_for


class SuggestionSerializer(serializers.Serializer):
    text = serializers.CharField()
    uses = serializers.IntegerField()
    study = serializers.CharField(help_text="The name of one study that has it.")


class Copy(StudyApiView):
    @extend_schema(
        summary="Start a study from a copy of this one",
        request=StudyCopy,
        responses={201: StudySerializer},
    )
    def post(self, request: Request, study_id: int) -> Response:
        return Response(StudySerializer(copy_study(self.member, request.data)).data, status=201)


class Suggestions(ApiView):
    @extend_schema(
        summary="Texts like this one, from your studies",
        parameters=query_parameters(Typed),
        responses=SuggestionSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        query = {"field": "cause"} | {
            k: x for k, x in request.query_params.dict().items() if k in Typed.model_fields
        }
        return self.paged(suggestions_for(self.user, query), SuggestionSerializer)
