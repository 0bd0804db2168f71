from typing import Any

from django.db.models import Prefetch, prefetch_related_objects
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.audit.filtering import ANY_PRIORITY, FILTER_NAMES, Filtering
from risk.common.api import Pages, flag, flag_parameter
from risk.common.queries import MOST_PARAMETERS
from risk.editing import adding, deletions, paste
from risk.editing import cells as edits
from risk.editing.moves import move
from risk.editing.replacing import replacements
from risk.editing.shapes import WorksheetEdit
from risk.ratings.confirming import Confirmations, confirm_ratings
from risk.ratings.reading import lines_of
from risk.scales.criteria import Criteria
from risk.worksheet import rows, shapes
from risk.worksheet.models import Chain, Deletion, EffectLink, FailureMode, Process
from risk.worksheet.structure import CHAIN, FAILURE_MODE, PROCESS, Kind, Outline

EFFECT_LINKS = Prefetch("effect_links", EffectLink.objects.select_related("effect"))


class ProcessSerializer(serializers.ModelSerializer):
    class Meta:
        model = Process
        fields = ["id", "parent", *PROCESS.text_fields, "level", "category"]


class FailureModeSerializer(serializers.ModelSerializer):
    class Meta:
        model = FailureMode
        fields = ["id", "process", "code", *FAILURE_MODE.text_fields, "function"]


class LiveRowField(serializers.IntegerField):
    """While a row is deleted, what points to it says null."""

    def to_representation(self, value: Any) -> Any:
        return None if value.deletion_id else value.pk


class WithLinks(serializers.ListSerializer):
    """Of chains or of lines. It reads all their links at once."""

    def to_representation(self, data: Any) -> list[Any]:
        chains = [getattr(each, "chain", each) for each in data]
        for start in range(0, len(chains), MOST_PARAMETERS):
            batch = chains[start : start + MOST_PARAMETERS]
            prefetch_related_objects(batch, EFFECT_LINKS, "work_element", "caused_by")
        return super().to_representation(data)


class ChainSerializer(serializers.ModelSerializer):
    effects = serializers.SerializerMethodField(help_text="The codes of its lines in `effect`.")
    work_element = LiveRowField(allow_null=True)
    caused_by = LiveRowField(allow_null=True)
    custom = serializers.DictField(child=serializers.CharField(), help_text="By column key.")

    class Meta:
        model = Chain
        list_serializer_class = WithLinks
        fields = ["id", "failure_mode", "code", *CHAIN.text_fields, "custom", "text_version"]
        fields += list(CHAIN.links.model_fields)

    def get_effects(self, chain: Chain) -> list[str]:
        prefetch_related_objects([chain], EFFECT_LINKS)
        return [link.effect.code for link in chain.effect_links.all()]


class CellStateSerializer(serializers.Serializer):
    value = serializers.FloatField(allow_null=True)
    typed = serializers.JSONField(help_text="The lead's rating as a number or range, or null.")
    basis = serializers.ChoiceField(["pooled", "agreed", "typed", "measured"], allow_null=True)
    round = serializers.IntegerField(allow_null=True)
    answers = serializers.IntegerField()
    review = serializers.BooleanField(help_text="What it rated has changed since.")
    taken_from = serializers.CharField(
        allow_null=True, help_text="For a severity that is passed down: its worst effect's code."
    )


class LineSerializer(serializers.Serializer):
    chain = ChainSerializer()
    failure_mode = FailureModeSerializer(source="chain.failure_mode")
    ratings = serializers.DictField(child=CellStateSerializer())
    rpn = serializers.FloatField(allow_null=True)
    priority = serializers.CharField(allow_null=True, help_text="Action Priority: H, M or L.")
    high_severity = serializers.BooleanField()

    class Meta:
        list_serializer_class = WithLinks


class EditedLinesSerializer(serializers.Serializer):
    lines = LineSerializer(
        many=True,
        help_text="The chains that were rated, or whose severity or marks for review changed.",
    )


class PastedSerializer(serializers.Serializer):
    chains = ChainSerializer(many=True)


class DeletionSerializer(serializers.ModelSerializer):
    class Meta:
        model = Deletion
        fields = ["id", "label", "deleted_by", "deleted_at"]


SERIALIZERS: dict[Kind, Any] = {
    PROCESS: ProcessSerializer,
    FAILURE_MODE: FailureModeSerializer,
    CHAIN: ChainSerializer,
}
_SHOWN = ", ".join(FILTER_NAMES)
CONFIRM = OpenApiParameter("confirm", bool, description="Needed if it holds judgements")


class RowView(StudyApiView):
    kind: Kind

    def reply(self, row: Any, status: int = 200) -> Response:
        return Response(SERIALIZERS[self.kind](row).data, status=status)


class RowList(RowView):
    def get(self, request: Request, study_id: int) -> Response:
        outline = Outline(self.member.study)
        listed: list[Any] = (
            list(outline.by_id.values()) if self.kind is PROCESS else outline.chains()
        )
        if self.kind is FAILURE_MODE:
            listed = list(dict.fromkeys(chain.failure_mode for chain in listed))
        return self.paged(listed, SERIALIZERS[self.kind])

    def post(self, request: Request, study_id: int) -> Response:
        add = {
            PROCESS: rows.add_process,
            FAILURE_MODE: rows.add_failure_mode,
            CHAIN: adding.add_chain,
        }
        return self.reply(add[self.kind](self.member, request.data), 201)


class RowDetail(RowView):
    def get(self, request: Request, study_id: int, row_id: int) -> Response:
        return self.reply(self.kind.get(self.member.study, row_id))

    def patch(self, request: Request, study_id: int, row_id: int) -> Response:
        return self.reply(edits.edit_row(self.member, self.kind, row_id, request.data))

    def delete(self, request: Request, study_id: int, row_id: int) -> Response:
        confirmed = request.query_params.get("confirm") == "true"
        deletion = deletions.delete(self.member, self.kind, row_id, confirmed=confirmed)
        return Response(DeletionSerializer(deletion).data)


class RowMove(RowView):
    def post(self, request: Request, study_id: int, row_id: int) -> Response:
        return self.reply(move(self.member, self.kind, row_id, request.data))


class RowCopy(RowView):
    def post(self, request: Request, study_id: int, row_id: int) -> Response:
        return self.reply(adding.duplicate(self.member, self.kind, row_id), 201)


def row_views(kind: Kind, new: type) -> dict[str, Any]:
    """The four views of one kind of row, each with its own entry in the schema."""
    noun, out = kind.name.replace("_", " "), SERIALIZERS[kind]
    operations: dict[type, dict[str, Any]] = {
        RowList: {
            "get": extend_schema(summary=f"List every {noun}, in order", responses=out(many=True)),
            "post": extend_schema(summary=f"Add a {noun}", request=new, responses={201: out}),
        },
        RowDetail: {
            "get": extend_schema(summary=f"A {noun}", responses=out),
            "patch": extend_schema(summary=f"Edit a {noun}", request=kind.edit, responses=out),
            "delete": extend_schema(
                summary=f"Delete a {noun}",
                parameters=[CONFIRM],
                responses={200: DeletionSerializer},
            ),
        },
        RowMove: {
            "post": extend_schema(summary=f"Move a {noun}", request=shapes.Move, responses=out)
        },
        RowCopy: {
            "post": extend_schema(summary=f"Duplicate a {noun}", request=None, responses={201: out})
        },
    }
    views = {}
    for base, schemas in operations.items():
        role = base.__name__.removeprefix("Row")
        view: Any = type(
            kind.model.__name__ + role, (base,), {"kind": kind, "__module__": __name__}
        )
        views[role.lower()] = extend_schema_view(**schemas)(view).as_view()
    return views


class Worksheet(StudyApiView):
    @extend_schema(
        summary="The worksheet's rows, with the ratings that stand",
        parameters=[
            OpenApiParameter("q", str, description="Words that a row must all hold"),
            OpenApiParameter("process", int, description="Only this process and those inside it"),
            OpenApiParameter("show", str, description=f"All of these, with commas: {_SHOWN}"),
            OpenApiParameter("priority", str, description=f"Any of: {', '.join(ANY_PRIORITY)}"),
            OpenApiParameter("cell", str, description="Severity by occurrence, as in `9x3`"),
            OpenApiParameter(
                "order", str, description="`rpn`, `priority` or a criterion's key; `-` descends"
            ),
            OpenApiParameter("sort", str, description="`rpn` or a criterion's key, riskiest first"),
        ],
        responses=LineSerializer(many=True),
    )
    def get(self, request: Request, study_id: int) -> Response:
        study, pages = self.member.study, Pages()
        outline, criteria = Outline(study), Criteria(study)
        ids: Any = Filtering(outline, criteria, request.query_params.dict()).chain_ids()
        chains = outline.chains_with(pages.paginate_queryset(ids, request) or [])
        lines = lines_of(study, criteria, chains)
        return pages.get_paginated_response(LineSerializer(lines, many=True).data)

    @extend_schema(
        summary="Edit texts and type ratings, all or none",
        request=WorksheetEdit,
        responses=EditedLinesSerializer,
    )
    def patch(self, request: Request, study_id: int) -> Response:
        study = self.member.study
        rated = edits.edit_cells(self.member, request.data)
        lines = lines_of(study, Criteria(study), rated) if rated else []
        return Response(EditedLinesSerializer({"lines": lines}).data)


class WorksheetLine(StudyApiView):
    @extend_schema(summary="One chain's row of the worksheet", responses=LineSerializer)
    def get(self, request: Request, study_id: int, row_id: int) -> Response:
        study = self.member.study
        [line] = lines_of(study, Criteria(study), [CHAIN.get(study, row_id)])
        return Response(LineSerializer(line).data)


class ReplacementSerializer(serializers.Serializer):
    kind = serializers.CharField()
    id = serializers.IntegerField()
    field = serializers.CharField()
    base = serializers.CharField()
    value = serializers.CharField()
    row = serializers.CharField()
    column = serializers.CharField()
    spans = serializers.ListField(
        child=serializers.ListField(child=serializers.IntegerField()),
        help_text="The start and end of each match in `base`, in characters.",
    )


class Replacements(StudyApiView):
    @extend_schema(
        summary="Preview a find and replace; save its cells with PATCH worksheet/",
        parameters=[
            OpenApiParameter("find", str),
            OpenApiParameter("replace", str),
            flag_parameter("match_case", "Tell capitals from small letters"),
            flag_parameter("whole_words", "Not inside a longer word"),
        ],
        responses=ReplacementSerializer(many=True),
    )
    def get(self, request: Request, study_id: int) -> Response:
        find, replace = (request.query_params.get(name, "") for name in ("find", "replace"))
        options = {name: flag(request, name) for name in ("match_case", "whole_words")}
        return self.paged(
            replacements(self.member.study, find, replace, **options), ReplacementSerializer
        )


class RatingConfirmations(StudyApiView):
    @extend_schema(
        summary="Confirm ratings that are to review, all or none",
        request=Confirmations,
        responses=EditedLinesSerializer,
    )
    def post(self, request: Request, study_id: int) -> Response:
        study = self.member.study
        lines = lines_of(study, Criteria(study), confirm_ratings(self.member, request.data))
        return Response(EditedLinesSerializer({"lines": lines}).data)


class WorksheetPaste(StudyApiView):
    @extend_schema(
        summary="Add many rows, all or none",
        request=shapes.Paste,
        responses={201: PastedSerializer},
    )
    def post(self, request: Request, study_id: int) -> Response:
        chains = paste.paste_rows(self.member, request.data)
        return Response(PastedSerializer({"chains": chains}).data, status=201)


class DeletionList(StudyApiView):
    @extend_schema(summary="List what can be restored", responses=DeletionSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(self.member.study.deletions.order_by("-pk"), DeletionSerializer)


class DeletionRestore(StudyApiView):
    @extend_schema(summary="Undo a deletion", request=None, responses={204: None})
    def post(self, request: Request, study_id: int, deletion_id: int) -> Response:
        deletions.restore(self.member, deletion_id)
        return Response(status=204)
