"""Limits on guessing passwords, asking for mail, and calling the API."""

import time
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from fmea_site.accounts.models import Attempt
from risk.common.errors import RefusalError
from risk.common.secrets import digest_of

WINDOW = timedelta(minutes=15)
ANONYMOUS_CALLS_A_MINUTE = 60


class TooManyError(RefusalError):
    status = 429


def count_attempt(limits: dict[str, int]) -> list[int]:
    """Counts one against each key, or refuses. Stored first, so no burst slips through."""
    keys = {digest_of(key): most for key, most in limits.items()}
    ids = [Attempt.objects.create(key=key).pk for key in keys]
    recent = Attempt.objects.filter(at__gt=timezone.now() - WINDOW)
    if any(recent.filter(key=key).count() > most for key, most in keys.items()):
        forget(ids)
        message = _("There have been too many attempts. Wait 15 minutes, and try again.")
        raise TooManyError.of("", "throttled", message)
    return ids


def count_password_guess(email: str, address: str) -> list[int]:
    """Someone guessing from one address does not lock the owner out at another."""
    email = email.strip().lower()
    return count_attempt(
        {f"guess {email} {address}": 10, f"guess {email}": 50, f"from {address}": 200}
    )


def forget(ids: list[int]) -> None:
    Attempt.objects.filter(pk__in=ids).delete()


def forget_old_attempts() -> None:
    Attempt.objects.filter(at__lt=timezone.now() - WINDOW).delete()


class CallsPerMinute(BaseThrottle):
    """Counted in each web process, so that it needs neither Redis nor a write for each call."""

    def allow_request(self, request: Request, view: Any) -> bool:
        user = request.user
        who = f"user:{user.pk}" if user.is_authenticated else request.META.get("REMOTE_ADDR", "")
        key = f"calls:{who}:{int(time.time() // 60)}"
        try:
            calls = cache.incr(key)
        except ValueError:
            calls = 1 if cache.add(key, 1, 120) else 2
        return calls <= (settings.API_RATE if user.is_authenticated else ANONYMOUS_CALLS_A_MINUTE)

    def wait(self) -> float:
        return 60 - time.time() % 60
