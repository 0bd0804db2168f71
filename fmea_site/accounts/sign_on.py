"""OpenID Connect. allauth speaks the protocol, and this decides whose account it is."""

import logging
from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.providers.openid_connect import views as protocol
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from fmea_site.accounts.models import Identity, User
from risk.common.errors import ForbiddenError, InvalidError, NotFoundError
from risk.common.pages import page
from risk.common.shapes import Email, Shape, parse

logger = logging.getLogger(__name__)

PROVIDER_ID = "oidc"


class Claimed(Shape):
    email: Email


@login_not_required
@page("GET")
def start(request: HttpRequest, provider_id: str) -> HttpResponse:
    return _through(protocol.login, request, provider_id)


@login_not_required
@page("GET")
def callback(request: HttpRequest, provider_id: str) -> HttpResponse:
    return _through(protocol.callback, request, provider_id)


def _through(view: Any, request: HttpRequest, provider_id: str) -> HttpResponse:
    if not settings.SIGN_ON_NAME or provider_id != PROVIDER_ID:
        raise NotFoundError.of("", "not_found", _("Single sign-on is not set up here."))
    try:
        response: HttpResponse = view(request, provider_id)
    except (OSError, KeyError) as error:  # The provider is down, or its answer lacks something.
        _failed(error)
    return response


def _failed(cause: object) -> NoReturn:
    logger.warning("Single sign-on failed: %r", cause)
    _refuse(_("Single sign-on did not work. Try again, or use your password."))


def _refuse(message: str) -> NoReturn:
    raise ForbiddenError.of("", "sign_on", message)


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        data = sociallogin.account.extra_data
        token, about = data.get("id_token") or {}, data.get("userinfo") or {}
        if not token.get("sub") or about.get("sub") != token["sub"]:
            _failed("The ID token is missing, or is about someone else")
        is_connecting = (
            sociallogin.state.get("process") == "connect" and request.user.is_authenticated
        )
        user = _user_for(
            token["iss"], str(token["sub"]), token | about, request.user if is_connecting else None
        )
        if is_connecting:
            messages.success(request, _("You can now use single sign-on."))
        login(request, user)
        raise ImmediateHttpResponse(redirect(sociallogin.get_redirect_url(request) or "home"))

    def on_authentication_error(self, request: HttpRequest, provider: Any, **details: Any) -> None:
        _failed(details.get("exception") or details.get("error"))


@transaction.atomic
def _user_for(issuer: str, subject: str, claims: dict[str, Any], connecting: Any) -> User:
    identity = Identity.objects.filter(issuer=issuer, subject=subject).first()
    user: User = identity.user if identity else connecting or _by_email(claims)
    if connecting and user != connecting:
        _refuse(_("That identity belongs to another account here."))
    if not user.is_active:
        _refuse(_("This account has been deactivated."))
    Identity.objects.get_or_create(issuer=issuer, subject=subject, user=user)
    return user


def _by_email(claims: dict[str, Any]) -> User:
    try:
        email = parse(Claimed, {"email": claims.get("email")}).email
    except InvalidError:
        _refuse(_("The provider gave no email address for you."))
    if claims.get("email_verified") not in (True, "true") and not settings.SIGN_ON_TRUSTS_EMAIL:
        _refuse(_("The provider has not verified your email address."))
    if user := User.objects.filter(email=email).first():
        # Anyone with an invitation can type another's address, and would keep their password.
        if user.is_active and (not user.email_is_vouched or user.identities.exists()):
            _refuse(
                _(
                    "An account has this email. Sign in with its password, "
                    "then connect it under Account."
                )
            )
        return user
    if not User.objects.exists():
        _refuse(_("First create the administrator, with the link that the server printed."))
    if settings.SIGN_ON_DOMAINS and email.rpartition("@")[2] not in settings.SIGN_ON_DOMAINS:
        _refuse(_("Addresses of this domain get no account here."))
    name = "".join(filter(str.isprintable, str(claims.get("name") or ""))).strip()[:200]
    user = User(email=email, name=name or email.partition("@")[0], email_is_vouched=True)
    user.set_unusable_password()
    user.save()
    return user
