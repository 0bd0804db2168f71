"""The routes of the list of record and the front page."""

from django.urls import URLPattern, path

from risk.api import overview as overview_api
from risk.api import rankings as rankings_api
from risk.pages.overview import views as overview
from risk.pages.rankings import record_views as record

study_pages: list[URLPattern] = [
    path("", overview.overview, name="study"),
    path("overview/first/", overview.fix_first, name="fix-first"),
    path("overview/outlook/", overview.outlook, name="outlook"),
    path("list/", record.record_list, name="list"),
    path("list/progress/", record.record_progress, name="list-progress"),
    path("list/questions/", record.questions, name="list-questions"),
    path("list/method/", record.choose_method, name="method-of-record"),
]
study_api: list[URLPattern] = [
    path("overview/", overview_api.StudyOverview.as_view(), name="study-overview"),
    path("list/", rankings_api.RecordedList.as_view(), name="list"),
]
