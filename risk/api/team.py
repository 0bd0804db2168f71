from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from risk.api.access import StudyApiView
from risk.editing.whole_tables import TeamEdit, edit_team


class Team(StudyApiView):
    @extend_schema(
        summary="Change several roles, disciplines and weights; all or none",
        request=TeamEdit,
        responses={204: None},
        tags=["studies"],
    )
    def patch(self, request: Request, study_id: int) -> Response:
        edit_team(self.member, request.data)
        return Response(status=204)
