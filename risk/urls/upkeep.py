"""The routes of deleting a study, and of changing comments, actions and members."""

from django.urls import URLPattern

study_pages: list[URLPattern] = []
study_api: list[URLPattern] = []
pages: list[URLPattern] = []
api: list[URLPattern] = []
