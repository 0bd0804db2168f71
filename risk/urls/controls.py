"""The routes of the control plan."""

from django.urls import path

from risk.api import controls as controls_api
from risk.pages import controls

study_pages = [
    path("control-plan/", controls.control_plan, name="control-plan"),
    path("control-plan/<int:row_id>/", controls.edit_details, name="control-details"),
    path("control-plan/export/", controls.export_plan, name="export-plan"),
    path("process-flow/", controls.process_flow, name="process-flow"),
]
study_api = [
    path("control-plan/", controls_api.ControlPlan.as_view(), name="control-plan"),
    path("control-plan/<int:row_id>/", controls_api.ControlPlanLine.as_view(), name="plan-line"),
    path("control-plan/export/", controls_api.ControlPlanExport.as_view(), name="export-plan"),
    path("process-flow/", controls_api.ProcessFlow.as_view(), name="process-flow"),
]
