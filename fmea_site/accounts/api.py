from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fmea_site.accounts import administration, resets, services
from fmea_site.accounts.models import ApiToken, User
from risk.common.api import ApiView


class UserSerializer(serializers.ModelSerializer):
    class Meta:
        model = User
        fields = ["id", "email", "name", "is_admin", "is_active"]


class TokenSerializer(serializers.ModelSerializer):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "prefix", "read_only", "created_at", "last_used_at"]


class CreatedTokenSerializer(TokenSerializer):
    token = serializers.CharField(help_text="Shown this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "token"]


class Me(ApiView):
    @extend_schema(summary="Who the token belongs to", responses=UserSerializer)
    def get(self, request: Request) -> Response:
        return Response(UserSerializer(self.user).data)


class Password(ApiView):
    @extend_schema(
        summary="Change your password", request=services.PasswordChange, responses={204: None}
    )
    def post(self, request: Request) -> Response:
        services.change_password(self.user, request.data)
        return Response(status=204)


class Tokens(ApiView):
    @extend_schema(summary="List your tokens", responses=TokenSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.paged(services.live_tokens(self.user), TokenSerializer)

    @extend_schema(
        summary="Make a token", request=services.NewToken, responses={201: CreatedTokenSerializer}
    )
    def post(self, request: Request) -> Response:
        token, secret = services.create_token(self.user, request.data)
        return Response({**TokenSerializer(token).data, "token": secret}, status=201)


class Token(ApiView):
    @extend_schema(summary="Revoke a token", responses={204: None})
    def delete(self, request: Request, token_id: int) -> Response:
        services.revoke_token(self.user, token_id)
        return Response(status=204)


class Users(ApiView):
    @extend_schema(summary="List the users (administrators)", responses=UserSerializer(many=True))
    def get(self, request: Request) -> Response:
        services.require_admin(self.user)
        return self.paged(User.objects.order_by("pk"), UserSerializer)

    @extend_schema(
        summary="Create a user (administrators)",
        request=services.NewUser,
        responses={201: UserSerializer},
    )
    def post(self, request: Request) -> Response:
        services.require_admin(self.user)
        return Response(UserSerializer(services.create_user(request.data)).data, status=201)


class ResetLinkSerializer(serializers.Serializer):
    link = serializers.URLField(help_text="It works once, for a day.")


class UserDetail(ApiView):
    @extend_schema(
        summary="Deactivate a user, or change their rights (administrators)",
        request=administration.UserEdit,
        responses=UserSerializer,
    )
    def patch(self, request: Request, user_id: int) -> Response:
        return Response(
            UserSerializer(administration.edit_user(self.user, user_id, request.data)).data
        )


class ResetLink(ApiView):
    @extend_schema(
        summary="Make a link that sets a user's password (administrators)",
        request=None,
        responses={201: ResetLinkSerializer},
    )
    def post(self, request: Request, user_id: int) -> Response:
        link = resets.reset_link(request, administration.user_for(self.user, user_id))
        return Response({"link": link}, status=201)
