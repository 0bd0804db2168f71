from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.common.api import ApiView
from risk.common.shapes import parse
from risk.editing.new_study import create_study
from risk.editing.weights import weigh_expert
from risk.next_steps import next_step, waiting_for
from risk.rankings.choosing import edit_study_and_method
from risk.rankings.method_of_record import method_in_force
from risk.rankings.shapes import MethodOfRecord, StudyAndMethodEdit
from risk.studies import deleting, invitations, services, shapes, team
from risk.studies.models import Expert, Invitation, Member, Role, Study


class StudySerializer(serializers.ModelSerializer):
    role = serializers.ChoiceField(Role.choices, help_text="Your role in the study.")
    method_of_record = serializers.SerializerMethodField(
        help_text="A lead's choice, or else the method that suits the study."
    )

    class Meta:
        model = Study
        fields = ["id", *shapes.StudyHeader.model_fields, "archived", "created_at", "role"]
        fields += ["method_of_record"]

    @extend_schema_field(MethodOfRecord)  # type: ignore[arg-type]
    def get_method_of_record(self, study: Study) -> dict:
        return method_in_force(study)

    def to_representation(self, member: Member) -> dict:
        member.study.role = member.role  # type: ignore[attr-defined]
        return super().to_representation(member.study)


class MemberSerializer(serializers.ModelSerializer):
    email = serializers.EmailField(source="user.email")
    name = serializers.CharField(source="user.name")

    class Meta:
        model = Member
        fields = ["id", "email", "name", "role", "discipline"]


class ExpertSerializer(serializers.ModelSerializer):
    class Meta:
        model = Expert
        fields = ["id", "key", "name", "discipline", "weight", "imported"]


class InvitationSerializer(serializers.ModelSerializer):
    class Meta:
        model = Invitation
        fields = [
            "id",
            "role",
            "discipline",
            "reusable",
            "uses",
            "invited_by",
            "expires_at",
            "status",
        ]


class CreatedInvitationSerializer(InvitationSerializer):
    link = serializers.URLField(help_text="Shown this once.")

    class Meta(InvitationSerializer.Meta):
        fields = [*InvitationSerializer.Meta.fields, "link"]


class NextStepSerializer(serializers.Serializer):
    study = serializers.IntegerField(source="study_id")
    code = serializers.CharField()
    text = serializers.CharField()
    detail = serializers.CharField(allow_blank=True)
    url = serializers.CharField(help_text="The page on which to take the step.")


class StudyList(ApiView):
    @extend_schema(summary="List your studies", responses=StudySerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.paged(services.memberships(self.user), StudySerializer)

    @extend_schema(
        summary="Create a study", request=shapes.NewStudy, responses={201: StudySerializer}
    )
    def post(self, request: Request) -> Response:
        lead = create_study(self.user, request.data)
        return Response(StudySerializer(lead).data, status=201)


class StudyDetail(StudyApiView):
    @extend_schema(summary="A study", responses=StudySerializer)
    def get(self, request: Request, study_id: int) -> Response:
        return Response(StudySerializer(self.member).data)

    @extend_schema(
        summary="Edit or archive a study", request=StudyAndMethodEdit, responses=StudySerializer
    )
    def patch(self, request: Request, study_id: int) -> Response:
        self.member.study = edit_study_and_method(self.member, request.data)
        return Response(StudySerializer(self.member).data)

    @extend_schema(
        summary="Delete a study; a lead can restore it for 30 days", responses={204: None}
    )
    def delete(self, request: Request, study_id: int) -> Response:
        deleting.delete_study(self.member)
        return Response(status=204)


class Waiting(ApiView):
    @extend_schema(summary="What is waiting for you", responses=NextStepSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.paged(waiting_for(self.user), NextStepSerializer)


class NextStep(StudyApiView):
    @extend_schema(summary="Your next step in a study", responses=NextStepSerializer)
    def get(self, request: Request, study_id: int) -> Response:
        return Response(NextStepSerializer(next_step(self.member)).data)


class MemberList(StudyApiView):
    @extend_schema(summary="List the members", responses=MemberSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        members = self.member.study.members.select_related("user").order_by("pk")
        return self.paged(members, MemberSerializer)

    @extend_schema(
        summary="Add someone who has an account",
        request=shapes.NewMember,
        responses={201: MemberSerializer},
    )
    def post(self, request: Request, study_id: int) -> Response:
        added = team.add_member(self.member, request.data)
        return Response(MemberSerializer(added).data, status=201)


class MemberDetail(StudyApiView):
    @extend_schema(
        summary="Change a role or discipline", request=shapes.MemberEdit, responses=MemberSerializer
    )
    def patch(self, request: Request, study_id: int, member_id: int) -> Response:
        edited = team.edit_member(self.member, member_id, request.data)
        return Response(MemberSerializer(edited).data)

    @extend_schema(summary="Remove a member; their judgements stay", responses={204: None})
    def delete(self, request: Request, study_id: int, member_id: int) -> Response:
        team.remove_member(self.member, member_id)
        return Response(status=204)


class ExpertList(StudyApiView):
    @extend_schema(summary="List the experts", responses=ExpertSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(self.member.study.experts.order_by("pk"), ExpertSerializer)


class ExpertDetail(StudyApiView):
    @extend_schema(
        summary="Weight an expert", request=shapes.ExpertEdit, responses=ExpertSerializer
    )
    def patch(self, request: Request, study_id: int, expert_id: int) -> Response:
        return Response(ExpertSerializer(weigh_expert(self.member, expert_id, request.data)).data)


class InvitationList(StudyApiView):
    @extend_schema(summary="List the invitations", responses=InvitationSerializer(many=True))
    def get(self, request: Request, study_id: int) -> Response:
        return self.paged(invitations.invitations_of(self.member), InvitationSerializer)

    @extend_schema(
        summary="Make an invitation link",
        request=shapes.NewInvitation,
        responses={201: CreatedInvitationSerializer},
    )
    def post(self, request: Request, study_id: int) -> Response:
        invitation, secret = invitations.invite(self.member, request.data)
        link = invitations.link_for(request, secret)
        return Response({**InvitationSerializer(invitation).data, "link": link}, status=201)


class InvitationDetail(StudyApiView):
    @extend_schema(summary="Revoke an invitation", responses={204: None})
    def delete(self, request: Request, study_id: int, invitation_id: int) -> Response:
        invitations.revoke(self.member, invitation_id)
        return Response(status=204)


class InvitationAcceptance(ApiView):
    @extend_schema(
        summary="Join a study by invitation", request=shapes.Acceptance, responses=StudySerializer
    )
    def post(self, request: Request) -> Response:
        member = invitations.accept(self.user, parse(shapes.Acceptance, request.data).secret)
        return Response(StudySerializer(member).data)
