"""The routes of the grid's side panel, its kept view and its colleagues."""

from django.urls import path

from risk.api.worksheet import Replacements
from risk.pages.worksheet import live, panel, views

study_pages = [
    path("worksheet/view/", views.keep_view, name="keep-view"),
    path("worksheet/live/", live.live, name="live"),
    path("worksheet/<int:row_id>/", panel.panel, name="panel"),
]
study_api = [path("worksheet/replacements/", Replacements.as_view(), name="replacements")]
