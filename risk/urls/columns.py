"""The routes of custom columns."""

from django.urls import path

from risk.api import columns as columns_api
from risk.pages.columns import views

study_pages = [path("columns/", views.columns, name="columns")]
study_api = [
    path("columns/", columns_api.ColumnList.as_view(), name="columns"),
    path("columns/<str:column_key>/", columns_api.ColumnDetail.as_view(), name="column"),
]
