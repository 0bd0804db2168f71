from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.worksheet import functions, shapes
from risk.worksheet.models import Function
from risk.worksheet.structure import Outline


class FunctionSerializer(serializers.ModelSerializer):
    class Meta:
        model = Function
        fields = ["id", "process", "text", "requirement"]


class FunctionList(StudyApiView):
    @extend_schema(
        summary="List the functions, in the order of their processes",
        parameters=[OpenApiParameter("process", int, description="Only this process's")],
        responses=FunctionSerializer(many=True),
    )
    def get(self, request: Request, study_id: int) -> Response:
        study, wanted = self.member.study, request.query_params.get("process")
        place = {pk: n for n, pk in enumerate(Outline(study).by_id) if wanted in (None, str(pk))}
        listed = [x for x in functions.live_functions(study) if x.process_id in place]
        return self.paged(sorted(listed, key=lambda x: place[x.process_id]), FunctionSerializer)

    @extend_schema(
        summary="Add a function", request=shapes.NewFunction, responses={201: FunctionSerializer}
    )
    def post(self, request: Request, study_id: int) -> Response:
        added = functions.add_function(self.member, request.data)
        return Response(FunctionSerializer(added).data, status=201)


class FunctionDetail(StudyApiView):
    @extend_schema(summary="A function", responses=FunctionSerializer)
    def get(self, request: Request, study_id: int, function_id: int) -> Response:
        return Response(
            FunctionSerializer(functions.function_of(self.member.study, function_id)).data
        )

    @extend_schema(
        summary="Edit a function", request=shapes.FunctionEdit, responses=FunctionSerializer
    )
    def patch(self, request: Request, study_id: int, function_id: int) -> Response:
        edited = functions.edit_function(self.member, function_id, request.data)
        return Response(FunctionSerializer(edited).data)

    @extend_schema(summary="Remove a function that no failure names", responses={204: None})
    def delete(self, request: Request, study_id: int, function_id: int) -> Response:
        functions.remove_function(self.member, function_id)
        return Response(status=204)
