"""The routes of jumping, counts and help."""

from django.urls import URLPattern

study_pages: list[URLPattern] = []
study_api: list[URLPattern] = []
pages: list[URLPattern] = []
api: list[URLPattern] = []
