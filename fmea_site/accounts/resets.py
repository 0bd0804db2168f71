"""A link that sets a new password: by mail, or from an administrator."""

import logging
import threading
from smtplib import SMTPException

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.encoding import force_bytes
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from fmea_site.accounts.models import User
from fmea_site.accounts.throttling import count_attempt

logger = logging.getLogger(__name__)


def can_reset_by_mail() -> bool:
    """Where any host name is accepted, a stranger could choose the one that the link leads to."""
    return settings.MAIL_CONFIGURED and bool(
        settings.PUBLIC_URL or "*" not in settings.ALLOWED_HOSTS
    )


def reset_link(request: HttpRequest, user: User) -> str:
    """It works until the password changes, the user signs in, or a day has passed."""
    uid, token = (
        urlsafe_base64_encode(force_bytes(user.pk)),
        default_token_generator.make_token(user),
    )
    path = reverse("reset", args=[uid, token])
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


def mail_reset_link(request: HttpRequest, email: str) -> None:
    """Behaves the same, and takes as long, whether or not there is such an account."""
    email = email.lower()
    count_attempt({f"reset {email}": 3, f"resets from {request.META.get('REMOTE_ADDR')}": 50})
    user = User.objects.filter(email=email, is_active=True).first()
    # Someone who has only ever used single sign-on must not get a way around it.
    if user and user.has_usable_password():
        body = render_to_string(
            "accounts/reset.txt", {"user": user, "link": reset_link(request, user)}
        )
        threading.Thread(target=_send, args=[_("Your Team FMEA password"), body, user]).start()


def _send(subject: str, body: str, user: User) -> None:
    try:
        send_mail(subject, body, None, [user.email])
    except (SMTPException, OSError) as error:
        logger.warning("The reset link for user %s was not sent: %s", user.pk, error)
