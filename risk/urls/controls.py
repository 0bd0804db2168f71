"""The routes of the control plan, its characteristics, and actions that become controls."""

from django.urls import path

from risk.api import actions as actions_api
from risk.api import controls as controls_api
from risk.pages import characteristics, controls
from risk.pages.actions import views as actions

CHARACTERISTIC = "characteristics/<int:characteristic_id>/"

study_pages = [
    path("control-plan/", controls.control_plan, name="control-plan"),
    path("control-plan/<int:row_id>/", controls.edit_details, name="control-details"),
    path("control-plan/export/", controls.export_plan, name="export-plan"),
    path("process-flow/", controls.process_flow, name="process-flow"),
    path("control-plan/stage/", controls.set_stage, name="plan-stage"),
    path("characteristics/new/", characteristics.new_characteristic, name="new-characteristic"),
    path(CHARACTERISTIC, characteristics.edit_characteristic, name="characteristic"),
    path("actions/<int:action_id>/control/", actions.make_control, name="adopt-action"),
]
study_api = [
    path("characteristics/", controls_api.CharacteristicList.as_view(), name="characteristics"),
    path(CHARACTERISTIC, controls_api.CharacteristicDetail.as_view(), name="characteristic"),
    path(
        "actions/<int:action_id>/control/",
        actions_api.ActionControl.as_view(),
        name="adopt-action",
    ),
    path("control-plan/", controls_api.ControlPlan.as_view(), name="control-plan"),
    path("control-plan/<int:row_id>/", controls_api.ControlPlanLine.as_view(), name="plan-line"),
    path("control-plan/export/", controls_api.ControlPlanExport.as_view(), name="export-plan"),
    path("process-flow/", controls_api.ProcessFlow.as_view(), name="process-flow"),
]
