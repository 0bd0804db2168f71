"""The routes of the list of record and the front page."""

from django.urls import URLPattern, path

from risk.api import rankings as rankings_api
from risk.pages.rankings import record_views as record

study_pages: list[URLPattern] = [
    path("list/", record.record_list, name="list"),
    path("list/progress/", record.record_progress, name="list-progress"),
    path("list/questions/", record.questions, name="list-questions"),
    path("list/method/", record.choose_method, name="method-of-record"),
]
study_api: list[URLPattern] = [
    path("list/", rankings_api.RecordedList.as_view(), name="list"),
]
