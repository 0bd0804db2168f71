from typing import Any

from rest_framework.request import Request

from risk.common.api import ApiView
from risk.studies.access import member_of
from risk.studies.models import Member


class StudyApiView(ApiView):
    """Any member gets this far. The services check the right to change things."""

    member: Member

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.member = member_of(self.user, kwargs["study_id"])
