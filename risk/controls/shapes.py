from django.utils.translation import gettext_lazy as _
from pydantic import Field

from risk.common.shapes import Shape, Text
from risk.worksheet.shapes import BASE

LABELS = {
    "machine": _("Machine or tool"),
    "product_characteristic": _("Product characteristic"),
    "process_characteristic": _("Process characteristic"),
    "specification": _("Specification"),
    "measurement": _("Measurement technique"),
    "sample_size": _("Sample size"),
    "frequency": _("Frequency"),
    "reaction_plan": _("Reaction plan"),
    "reaction_owner": _("Owner of the reaction"),
}


class ControlText(Shape):
    machine: Text = ""
    product_characteristic: Text = ""
    process_characteristic: Text = ""
    specification: Text = ""
    measurement: Text = ""
    sample_size: Text = ""
    frequency: Text = ""
    reaction_plan: Text = ""
    reaction_owner: Text = ""


class ControlEdit(ControlText):
    """Only the fields that are sent change."""

    base: ControlText = Field(default_factory=ControlText, description=BASE)
