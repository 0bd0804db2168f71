"""What an administrator does to other people's accounts."""

from typing import Any

from django.contrib.sessions.models import Session
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic import Field

from fmea_site.accounts.models import User
from fmea_site.accounts.services import live_tokens, require_admin
from risk.common.errors import ConflictError, InvalidError, found
from risk.common.shapes import Email, Shape, parse
from risk.studies.departures import hand_over_studies, refresh_studies, withdraw_invitations


class UserEdit(Shape):
    """Only the fields that are sent change."""

    is_active: bool = True
    is_admin: bool = False
    successor: Email | None = Field(
        None, description="For a deactivated user: who leads the studies that have no other lead"
    )


def user_for(admin: User, user_id: int) -> User:
    require_admin(admin)
    return found(User.objects.filter(pk=user_id).first(), _("There is no such user."))


@transaction.atomic
def edit_user(admin: User, user_id: int, data: Any) -> User:
    user, given = user_for(admin, user_id), parse(UserEdit, data)
    # Locked, or two administrators could each take the other away at once.
    admins = list(
        User.objects.filter(is_admin=True, is_active=True)
        .order_by("pk")
        .select_for_update(no_key=True)
    )
    for name, value in given.given("successor").items():
        setattr(user, name, value)
    if admins == [user] and not (user.is_admin and user.is_active):
        message = _("This is the only administrator. Make someone else one first.")
        raise ConflictError.of("", "last_admin", message)
    user.save(update_fields=["is_active", "is_admin"])
    if "is_active" in given.model_fields_set:
        refresh_studies(admin, user)
    if not user.is_active:
        _end_access(admin, user)
    if given.successor:
        successor = User.objects.filter(email=given.successor, is_active=True).first()
        if successor is None or user.is_active:
            message = _("A successor is an active user, who takes over from a deactivated one.")
            raise InvalidError.of("successor", "invalid", message)
        hand_over_studies(admin, user, successor)
    return user


def _end_access(admin: User, user: User) -> None:
    """For good: activating the account again brings none of these back."""
    live_tokens(user).update(revoked_at=timezone.now())
    for session in Session.objects.filter(expire_date__gt=timezone.now()):
        if session.get_decoded().get("_auth_user_id") == str(user.pk):
            session.delete()
    withdraw_invitations(admin, user)
