"""The routes of deleting a study, and of changing comments, actions and members."""

from django.urls import path

from risk.api import consensus as consensus_api
from risk.api import deleted_studies as deleted_api
from risk.api import team as team_api
from risk.pages.studies import deleting_views as deleting

study_pages = [
    path("delete/", deleting.delete_study, name="delete-study"),
    path("restore/", deleting.restore_study, name="restore-study"),
]
study_api = [
    path("team/", team_api.Team.as_view(), name="team"),
    path("restore/", deleted_api.StudyRestore.as_view(), name="restore-study"),
    path(
        "chains/<int:row_id>/comments/<int:comment_id>/",
        consensus_api.CommentDetail.as_view(),
        name="comment",
    ),
]
pages = [path("studies/deleted/", deleting.deleted_studies, name="deleted-studies")]
api = [path("studies/deleted/", deleted_api.DeletedStudyList.as_view(), name="deleted-studies")]
