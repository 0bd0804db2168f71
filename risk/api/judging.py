from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.judging import judgements, rounds, shapes
from risk.judging.models import Ballot, Judgement, Rating, Round
from risk.judging.names import Names
from risk.judging.progress import progress_of
from risk.ratings.revealing import close_round, reveal
from risk.scales.criteria import Criteria
from risk.scales.models import Scale


class SubjectSerializer(serializers.ModelSerializer):
    chain = serializers.CharField(source="chain.code", allow_null=True)
    effect = serializers.CharField(source="effect.code", allow_null=True, help_text="Or a chain.")


class BallotSerializer(SubjectSerializer):
    class Meta:
        model = Ballot
        fields = ["chain", "effect", "number", "revealed"]


class RoundSerializer(serializers.ModelSerializer):
    asks = serializers.ListField(child=serializers.CharField())
    open = serializers.BooleanField(source="is_open")
    chains = serializers.SerializerMethodField(help_text="Null for all chains.")
    ballots = BallotSerializer(many=True, help_text="Chains that have been revealed at least once.")

    class Meta:
        model = Round
        fields = ["number", "kind", "asks", "severity", "open", "chains", "ballots"]
        fields += ["opened_at", "closed_at"]

    def get_chains(self, judged: Round) -> list[str] | None:
        codes = rounds.chains_in(judged).order_by("pk").values_list("code", flat=True)
        return None if judged.all_chains else list(codes)


class ProgressSerializer(serializers.Serializer):
    expert = serializers.CharField(source="expert.key")
    name = serializers.CharField(source="expert.name")
    answered = serializers.IntegerField()
    total = serializers.IntegerField()
    finished = serializers.BooleanField()


class AuthoredSerializer(serializers.Serializer):
    expert = serializers.SerializerMethodField(help_text="An alias, if the study hides names.")

    def get_expert(self, answer: Any) -> str:
        return self.context["names"].key(answer.expert)


class RatingSerializer(SubjectSerializer):
    criterion = serializers.CharField(source="criterion.key")
    value = serializers.SerializerMethodField("rating", help_text="A number, [low, high], or null.")

    @extend_schema_field(OpenApiTypes.ANY)
    def rating(self, rating: Rating) -> Any:
        return self.scale_of(rating).definition.value_of(rating.low, rating.high)

    def scale_of(self, rating: Rating) -> Scale:
        """A list comes with its criteria, so that no row asks the database for its scale."""
        criteria = self.context.get("criteria")
        return criteria.scales_by_id[rating.scale_id] if criteria else rating.scale


class JudgementSerializer(AuthoredSerializer, RatingSerializer):
    scale_version = serializers.SerializerMethodField()

    class Meta:
        model = Judgement
        fields = ["expert", "chain", "effect", "criterion", "value", "reason", "ballot"]
        fields += ["scale_version"]

    def get_scale_version(self, judgement: Judgement) -> int:
        return self.scale_of(judgement).version


class SavedJudgementsSerializer(serializers.Serializer):
    saved = JudgementSerializer(many=True)


class RoundList(StudyApiView):
    @extend_schema(summary="List the rounds", responses=RoundSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(rounds.team_rounds(self.member.study), RoundSerializer)

    @extend_schema(
        summary="Open a round", request=shapes.NewRound, responses={201: RoundSerializer}
    )
    def post(self, request: Request, study_id: int) -> Response:
        opened = rounds.open_round(self.member, request.data)
        return Response(RoundSerializer(opened).data, status=201)


class RoundDetail(StudyApiView):
    @extend_schema(summary="A round", responses=RoundSerializer)
    def get(self, request: Request, study_id: int, number: int) -> Response:
        return Response(RoundSerializer(rounds.round_of(self.member.study, number)).data)


class RoundProgress(StudyApiView):
    @extend_schema(summary="Who has finished", responses=ProgressSerializer(many=True))
    def get(self, request: Request, study_id: int, number: int) -> Response:
        judged = rounds.round_of(self.member.study, number)
        return self.paged(progress_of(judged), ProgressSerializer)


class RoundClosing(StudyApiView):
    @extend_schema(
        summary="Close a round and reveal its answers", request=None, responses=RoundSerializer
    )
    def post(self, request: Request, study_id: int, number: int) -> Response:
        return Response(RoundSerializer(close_round(self.member, number)).data)


class RoundReveal(StudyApiView):
    @extend_schema(
        summary="Reveal chains of an open round",
        request=shapes.ChainCodes,
        responses=RoundSerializer,
    )
    def post(self, request: Request, study_id: int, number: int) -> Response:
        return Response(RoundSerializer(reveal(self.member, number, request.data)).data)


class RoundRevote(StudyApiView):
    @extend_schema(
        summary="Call a new, blind vote on revealed chains",
        request=shapes.ChainCodes,
        responses=RoundSerializer,
    )
    def post(self, request: Request, study_id: int, number: int) -> Response:
        return Response(RoundSerializer(rounds.vote_again(self.member, number, request.data)).data)


class Judgements(StudyApiView):
    @extend_schema(
        summary="Your own judgements, and everyone's revealed ones",
        parameters=[
            OpenApiParameter("chain", str, description="Only this chain, by its code"),
            OpenApiParameter("effect", str, description="Only this effect, by its code"),
        ],
        responses=JudgementSerializer(many=True),
    )
    def get(self, request: Request, study_id: int, number: int) -> Response:
        study = self.member.study
        visible = judgements.visible_judgements(self.member, rounds.round_of(study, number))
        for subject in ("chain", "effect"):
            if code := request.query_params.get(subject):
                visible = visible.filter(**{f"{subject}__code": code})
        names, related = Names(study, self.user.pk), ("chain", "effect", "criterion")
        listed = names.in_order(visible.select_related("expert", *related), *related, "ballot")
        return self.paged(listed, JudgementSerializer, criteria=Criteria(study), names=names)

    @extend_schema(
        summary="Save your own judgements, all or none",
        request=shapes.OwnJudgements,
        responses=SavedJudgementsSerializer,
    )
    def put(self, request: Request, study_id: int, number: int) -> Response:
        saved = judgements.save_judgements(self.member, number, request.data)
        study = self.member.study
        context = {"names": Names(study, self.user.pk)}
        return Response(SavedJudgementsSerializer({"saved": saved}, context=context).data)
