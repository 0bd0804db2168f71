"""The routes of jumping, counts and help."""

from django.urls import URLPattern, path

from risk.api import counts as counts_api
from risk.pages.help import views as help_views
from risk.pages.navigation import jumping, views

study_pages = [
    path("net/", views.main_net, name="main-net"),
    path("agenda/", views.agenda, name="agenda"),
    path("bring-back/", views.bring_back, name="bring-back"),
    path("jump/", jumping.jump_from_study, name="jump"),
]
study_api = [path("counts/", counts_api.Counts.as_view(), name="counts")]
pages = [
    path("jump/", jumping.jump, name="jump"),
    path("help/", help_views.index, name="help"),
    path("help/<path:picture>.png", help_views.picture, name="help-picture"),
    path("help/<path:topic>/", help_views.topic, name="help-topic"),
]
api: list[URLPattern] = []
