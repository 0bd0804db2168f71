"""The routes of the tree, functions and the net."""

from django.urls import path

from risk.api import functions as functions_api
from risk.pages import structure

study_pages = [
    path("tree/", structure.tree, name="tree"),
]
study_api = [
    path("functions/", functions_api.FunctionList.as_view(), name="functions"),
    path("functions/<int:function_id>/", functions_api.FunctionDetail.as_view(), name="function"),
]
