from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from fmea_site.accounts.models import ApiToken, SetupLink, User
from fmea_site.accounts.throttling import count_attempt, forget
from risk.common.errors import ForbiddenError, InvalidError, NotFoundError
from risk.common.secrets import digest_of, new_secret
from risk.common.shapes import Email, Label, Name, Secret, Shape, parse
from risk.studies import invitations
from risk.studies.models import Member


class NewUser(Shape):
    email: Email
    name: Label = ""
    password: Secret
    is_admin: bool = False


class NewToken(Shape):
    name: Name
    read_only: bool = False


class PasswordChange(Shape):
    old_password: Secret
    new_password: Secret


def require_admin(user: User) -> None:
    if not user.is_admin:
        raise ForbiddenError.of("", "forbidden", _("Only an administrator can do this."))


def create_user(data: Any, *, vouched: bool = True) -> User:
    given = parse(NewUser, data)
    user = User(
        email=given.email, name=given.name or given.email.split("@")[0], is_admin=given.is_admin
    )
    user.email_is_vouched = vouched
    _set_password(user, given.password, "password")
    try:
        with transaction.atomic():
            user.save()
    except IntegrityError:
        message = _("There is already an account for %(email)s.") % {"email": given.email}
        raise InvalidError.of("email", "taken", message) from None
    return user


def change_password(user: User, data: Any) -> None:
    given = parse(PasswordChange, data)
    attempt = count_own_guess(user)
    if not user.check_password(given.old_password):
        raise InvalidError.of("old_password", "wrong", _("That is not your current password."))
    forget(attempt)
    _set_password(user, given.new_password, "new_password")
    user.save(update_fields=["password"])


def count_own_guess(user: User) -> list[int]:
    """A stolen session or token must not be a quick way to find the password."""
    return count_attempt({f"own password {user.pk}": 10})


def _set_password(user: User, password: str, field: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise InvalidError.of(field, "weak_password", " ".join(error.messages)) from None
    user.set_password(password)


def new_setup_secret() -> str | None:
    """While there are no users: the secret of a new link, which replaces any earlier one."""
    SetupLink.objects.all().delete()
    if User.objects.exists():
        return None
    secret = new_secret()
    SetupLink.objects.create(digest=digest_of(secret))
    return secret


def usable_setup_link(secret: str) -> SetupLink:
    link = SetupLink.objects.filter(digest=digest_of(secret)).first()
    if link is None or User.objects.exists():
        raise _setup_link_used()
    return link


@transaction.atomic
def create_first_administrator(secret: str, data: dict[str, Any]) -> User:
    # Of two requests at once, only one deletes the row.
    if not usable_setup_link(secret).delete()[0]:
        raise _setup_link_used()
    return create_user(data | {"is_admin": True})


def _setup_link_used() -> NotFoundError:
    message = _("This link has been used or replaced. Sign in, or use the newest link.")
    return NotFoundError.of("", "not_found", message)


@transaction.atomic
def sign_up_by_invitation(secret: str, data: dict[str, Any]) -> Member:
    return invitations.accept(create_user(data | {"is_admin": False}, vouched=False), secret)


def live_tokens(user: User) -> QuerySet[ApiToken]:
    return user.tokens.filter(revoked_at=None).order_by("-pk")


def create_token(user: User, data: Any) -> tuple[ApiToken, str]:
    given = parse(NewToken, data).model_dump()
    secret = f"fmea_{new_secret()}"
    return user.tokens.create(**given, digest=digest_of(secret), prefix=secret[:9]), secret


def revoke_token(user: User, token_id: int) -> None:
    if not live_tokens(user).filter(pk=token_id).update(revoked_at=timezone.now()):
        raise NotFoundError.of("", "not_found", _("You have no such token."))
