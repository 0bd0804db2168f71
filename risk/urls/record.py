"""The routes of the list of record and the front page."""

from django.urls import URLPattern, path

from risk.pages.rankings import views as rankings

study_pages: list[URLPattern] = [path("list/", rankings.ranking_list, name="list")]
study_api: list[URLPattern] = []
