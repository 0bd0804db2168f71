"""The routes of the tree, functions and the net."""

from django.urls import path

from risk.api import functions as functions_api
from risk.api import net as net_api
from risk.pages import net, structure

MODE = "failure-modes/<int:row_id>"

study_pages = [
    path("tree/", structure.tree, name="tree"),
    path(f"{MODE}/net/", net.net, name="net"),
    path(f"{MODE}/net/choices/", net.choices, name="net-choices"),
]
study_api = [
    path("functions/", functions_api.FunctionList.as_view(), name="functions"),
    path("functions/<int:function_id>/", functions_api.FunctionDetail.as_view(), name="function"),
    path(f"{MODE}/net/", net_api.FailureNet.as_view(), name="net"),
    path(f"{MODE}/links/", net_api.LinkList.as_view(), name="links"),
    path(f"{MODE}/links/<int:higher_id>/", net_api.LinkDetail.as_view(), name="link"),
]
