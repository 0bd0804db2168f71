"""The one permission path, under pages and API alike."""

from collections.abc import Callable
from enum import Enum
from functools import wraps
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from rest_framework.request import Request

from risk.common import direct
from risk.common.api import ApiView
from risk.common.errors import ForbiddenError, first_found
from risk.common.pages import View, page
from risk.common.users import User, signed_in
from risk.studies.models import Member, Role, Study

MEMBERSHIP = (
    "FROM risk_member JOIN risk_study ON study_id = risk_study.id"
    " WHERE study_id = %s AND user_id = %s"
)


class Right(Enum):
    READ = frozenset({Role.LEAD, Role.EXPERT, Role.VIEWER})
    CONTRIBUTE = frozenset({Role.LEAD, Role.EXPERT})
    LEAD = frozenset({Role.LEAD})


def member_of(user: User, study_id: int) -> Member:
    """To an outsider, a study does not exist."""
    stored = direct.objects((Member, Study), MEMBERSHIP, min(study_id, direct.LARGEST_ID), user.pk)
    member: Member
    member, study = first_found(stored, no_such_study())
    member.study, member.user, member.read_at_edition = study, user, study.edition
    return member


class Marks(NamedTuple):
    """While both stay the same, so does all that the whole team can see."""

    pulse: int
    edition: Any


def marks_for(user: User, study_id: int) -> Marks:
    """For members only."""
    statement = f"SELECT pulse, edition {MEMBERSHIP}"
    stored = direct.rows(statement, min(study_id, direct.LARGEST_ID), user.pk)
    return Marks(*first_found(stored, no_such_study()))


def no_such_study() -> str:
    return _("There is no such study, or you are not a member of it.")


def require(member: Member, right: Right) -> None:
    if member.role not in right.value:
        message = (
            _("Only a lead of the study can do this.")
            if right is Right.LEAD
            else _("You are a viewer of this study. Ask a lead to make you an expert.")
        )
        raise ForbiddenError.of("", "forbidden", message)


def study_page(*, get: Right | None = None, post: Right | None = None) -> Callable[[View], View]:
    """A page that is handed the member in place of the study's id."""
    rights = {method: right for method, right in (("GET", get), ("POST", post)) if right}

    def decorate(view: View) -> View:
        @page(*rights)
        @wraps(view)
        def authorised(request: HttpRequest, study_id: int, **kwargs: Any) -> HttpResponse:
            member = member_of(signed_in(request), study_id)
            require(member, rights["POST" if request.method == "POST" else "GET"])
            request.member = member  # type: ignore[attr-defined]  # The templates read it.
            return view(request, member, **kwargs)

        return authorised

    return decorate


class StudyApiView(ApiView):
    """Any member gets this far. The services check the right to change things."""

    member: Member

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.member = member_of(self.user, kwargs["study_id"])
