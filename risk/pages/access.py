"""How a page learns who is asking, and whether they may."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from risk.common.errors import ForbiddenError
from risk.common.pages import View, page
from risk.common.users import signed_in
from risk.studies.access import Right, member_of, require
from risk.studies.models import Member, Role

# The routes on which a lead stays a lead of an archived study.
OPEN_WHEN_ARCHIVED = {"study-settings"}
# Pages that only edit, though a viewer may open them: an action's owner reports on it.
EDITED_BY_VIEWERS = {"action"}


def study_page(*, get: Right | None = None, post: Right | None = None) -> Callable[[View], View]:
    """A page that is handed the member in place of the study's id."""
    rights = {method: right for method, right in (("GET", get), ("POST", post)) if right}

    def decorate(view: View) -> View:
        @page(*rights)
        @wraps(view)
        def authorised(request: Any, study_id: int, **kwargs: Any) -> HttpResponse:
            member = member_of(signed_in(request), study_id)
            right = rights["POST" if request.method == "POST" else "GET"]
            # The templates read these. `is_lead` says so even while the study is archived.
            request.member, request.is_lead = member, member.is_lead
            require(member, right)
            # A form that was opened before the study was archived is still taken: nothing is lost.
            if member.study.archived and request.method != "POST":
                _act_as_viewer(member, right, request.resolver_match.url_name)
            return view(request, member, **kwargs)

        return authorised

    return decorate


def _act_as_viewer(member: Member, right: Right, route: str) -> None:
    if route in OPEN_WHEN_ARCHIVED:
        return
    member.role = Role.VIEWER
    if right is not Right.READ or route in EDITED_BY_VIEWERS:
        message = _("This study is archived. To change it, a lead must first bring it back.")
        raise ForbiddenError.of("", "archived", message)
