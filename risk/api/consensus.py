from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.api.judging import RatingSerializer, RoundSerializer
from risk.common.api import Pages
from risk.common.remembering import remembered
from risk.consensus import comments, decisions, shapes, workshop
from risk.consensus.agreement import Agreement
from risk.consensus.models import Comment
from risk.judging.models import Round
from risk.judging.names import Names
from risk.judging.rounds import round_of
from risk.ratings.models import AgreedRating
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.structure import CHAIN


class AgreedSerializer(RatingSerializer):
    class Meta:
        model = AgreedRating
        fields = ["chain", "effect", "criterion", "value", "reason", "recorded_by", "recorded_at"]


class SavedAgreedSerializer(serializers.Serializer):
    saved = AgreedSerializer(many=True)


class CommentSerializer(serializers.ModelSerializer):
    mine = serializers.SerializerMethodField(help_text="Whether the caller wrote it")

    class Meta:
        model = Comment
        fields = ["id", "author", "at", "text", "imported", "edited_at", "mine"]

    def get_mine(self, comment: Comment) -> bool:
        return "user" in self.context and comment.user_id == self.context["user"].pk


@extend_schema_field(shapes.ReviewedCell)  # type: ignore[arg-type]
class CellField(serializers.JSONField):
    pass


class CellPageSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    results = serializers.ListField(child=CellField())


def _saved(study: Study, ratings: list[AgreedRating]) -> Response:
    context = {"criteria": Criteria(study)}
    return Response(SavedAgreedSerializer({"saved": ratings}, context=context).data)


class AgreementReview(StudyApiView):
    @extend_schema(summary="How far the revealed answers agree", responses=shapes.RoundAgreement)
    def get(self, request: Request, study_id: int, number: int) -> Response:
        study = self.member.study
        agreement, names = Agreement.of(round_of(study, number)), Names(study, self.user.pk)
        concordance = agreement.concordance()
        return Response(
            {
                "kendall_w": {each["criterion"]: each["w"] for each in concordance},
                "agenda": [shapes.cell_as_json(cell, names) for cell in agreement.agenda],
                "disputed_elsewhere": agreement.disputed_elsewhere,
                "undisputed": len(agreement.undisputed),
                "note": agreement.obstacle or None,
                "concordance": concordance,
                "leanings": agreement.leanings(self.member),
                "convergence": agreement.convergence(),
            }
        )


class AgreementCells(StudyApiView):
    @extend_schema(summary="Every revealed cell, with its answers", responses=CellPageSerializer)
    def get(self, request: Request, study_id: int, number: int) -> Response:
        study, pages = self.member.study, Pages()
        cells, names = Agreement.of(round_of(study, number)).cells, Names(study, self.user.pk)
        listed: list = pages.paginate_queryset(cells, request) or []
        return pages.get_paginated_response([shapes.cell_as_json(cell, names) for cell in listed])


class Agreed(StudyApiView):
    @extend_schema(summary="The round's agreed ratings", responses=AgreedSerializer(many=True))
    def get(self, request: Request, study_id: int, number: int) -> Response:
        study = self.member.study
        agreed = decisions.agreed_in(round_of(study, number))
        return self.paged(agreed, AgreedSerializer, criteria=Criteria(study))

    @extend_schema(
        summary="Record agreed ratings, each with a reason; all or none",
        request=decisions.AgreedRatings,
        responses=SavedAgreedSerializer,
    )
    def put(self, request: Request, study_id: int, number: int) -> Response:
        return _saved(self.member.study, decisions.record_agreed(self.member, number, request.data))


class Undisputed(StudyApiView):
    @extend_schema(
        summary="Accept all undisputed cells", request=None, responses=SavedAgreedSerializer
    )
    def post(self, request: Request, study_id: int, number: int) -> Response:
        return _saved(self.member.study, decisions.accept_undisputed(self.member, number))


class FurtherRound(StudyApiView):
    @extend_schema(
        summary="Open a follow-up on the disputed chains",
        request=None,
        responses={201: RoundSerializer},
    )
    def post(self, request: Request, study_id: int, number: int) -> Response:
        opened = decisions.open_further_round(self.member, number)
        return Response(RoundSerializer(opened).data, status=201)


class Comments(StudyApiView):
    @extend_schema(
        summary="A chain's comments, oldest first", responses=CommentSerializer(many=True)
    )
    def get(self, request: Request, study_id: int, row_id: int) -> Response:
        listed = CHAIN.get(self.member.study, row_id).comments.all()
        return self.paged(listed, CommentSerializer, user=self.user)

    @extend_schema(
        summary="Comment on a chain",
        request=comments.NewComment,
        responses={201: CommentSerializer},
    )
    def post(self, request: Request, study_id: int, row_id: int) -> Response:
        added = comments.add_comment(self.member, row_id, request.data)
        return Response(CommentSerializer(added, context={"user": self.user}).data, status=201)


class CommentDetail(StudyApiView):
    @extend_schema(
        summary="Edit your own comment", request=comments.CommentEdit, responses=CommentSerializer
    )
    def patch(self, request: Request, study_id: int, row_id: int, comment_id: int) -> Response:
        edited = comments.edit_comment(self.member, row_id, comment_id, request.data)
        return Response(CommentSerializer(edited, context={"user": self.user}).data)

    @extend_schema(summary="Delete your own comment", responses={204: None})
    def delete(self, request: Request, study_id: int, row_id: int, comment_id: int) -> Response:
        comments.delete_comment(self.member, row_id, comment_id)
        return Response(status=204)


class Workshop(StudyApiView):
    @extend_schema(
        summary="The workshop as the room sees it",
        parameters=[OpenApiParameter("since", int, description="204 if the pulse is still this")],
        responses={200: shapes.WorkshopState, 204: None},
    )
    def get(self, request: Request, study_id: int, number: int) -> Response:
        study = self.member.study
        if request.query_params.get("since") == str(study.pulse):
            return Response(status=204)
        name, version = ("workshop", study.pk, number), (study.pulse, study.edition)
        return Response(remembered(name, version, lambda: _workshop_state(round_of(study, number))))

    @extend_schema(summary="Put a chain in focus", request=workshop.Focus, responses={204: None})
    def put(self, request: Request, study_id: int, number: int) -> Response:
        workshop.set_focus(self.member, number, request.data)
        return Response(status=204)


def _workshop_state(judged: Round) -> dict[str, Any]:
    """The same for every member."""
    stage = workshop.stage_of(judged)
    return {
        "pulse": judged.study.pulse,
        "open": judged.is_open,
        "queue": [chain.code for chain in stage.queue],
        "chain": stage.chain and stage.chain.code,
        "ballot": stage.ballot and stage.ballot.number,
        "revealed": bool(stage.ballot and stage.ballot.revealed),
        "effects": stage.effect_codes,
        "voters": stage.voters,
        "cells": [shapes.cell_as_json(cell, None) for cell in stage.cells],
    }
