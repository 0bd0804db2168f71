"""The routes that take a study's files in and out."""

from django.urls import path

from risk.api import exchange as exchange_api
from risk.pages.exchange import views as exchange

study_pages = [
    path("export/", exchange.export_study, name="export"),
    path("import/", exchange.import_into_study, name="import-into"),
]
study_api = [
    path("export/", exchange_api.StudyExport.as_view(), name="export"),
    path("import/", exchange_api.WorksheetImport.as_view(), name="import-into"),
]
