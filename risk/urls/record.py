"""The routes of the list of record and the front page."""

from django.urls import URLPattern

study_pages: list[URLPattern] = []
study_api: list[URLPattern] = []
