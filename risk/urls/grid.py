"""The routes of the grid's side panel, its kept view and its colleagues."""

from django.urls import URLPattern

study_pages: list[URLPattern] = []
study_api: list[URLPattern] = []
