"""The routes of custom columns."""

from django.urls import URLPattern

study_pages: list[URLPattern] = []
study_api: list[URLPattern] = []
