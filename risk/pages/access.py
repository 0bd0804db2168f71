"""How a page learns who is asking, and whether they may."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse

from risk.common.pages import View, page
from risk.common.users import signed_in
from risk.studies.access import Right, member_of, require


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
