"""The routes of deleting a study, and of changing comments, actions and members."""

from django.urls import URLPattern, path

from risk.api import consensus as consensus_api

study_pages: list[URLPattern] = []
study_api = [
    path(
        "chains/<int:row_id>/comments/<int:comment_id>/",
        consensus_api.CommentDetail.as_view(),
        name="comment",
    ),
]
pages: list[URLPattern] = []
api: list[URLPattern] = []
