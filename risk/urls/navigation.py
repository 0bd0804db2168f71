"""The routes of jumping, counts and help."""

from django.urls import URLPattern, path

from risk.pages.navigation import views

study_pages = [
    path("net/", views.main_net, name="main-net"),
    path("agenda/", views.agenda, name="agenda"),
    path("bring-back/", views.bring_back, name="bring-back"),
]
study_api: list[URLPattern] = []
pages: list[URLPattern] = []
api: list[URLPattern] = []
