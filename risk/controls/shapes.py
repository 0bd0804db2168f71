from typing import Literal

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from risk.common import limits
from risk.common.shapes import Code, Id, Label, Shape, Statement, Text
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
# Those that a characteristic has as well.
DETAILS = tuple(name for name in LABELS if not name.endswith("_characteristic"))
KINDS = {"product": _("Product"), "process": _("Process")}
STAGES = {"prototype": _("Prototype"), "pre-launch": _("Pre-launch"), "production": _("Production")}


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


class CharacteristicText(Shape):
    name: Text = ""
    specification: Text = ""
    special_class: Label = Field("", description="Such as CC or SC. Its chains take it.")
    machine: Text = Field("", description="If blank, the plan names its chains' machines")
    measurement: Text = ""
    sample_size: Text = ""
    frequency: Text = ""
    reaction_plan: Text = ""
    reaction_owner: Text = ""


class CharacteristicFacts(CharacteristicText):
    name: Statement
    kind: Literal["product", "process"] = "product"


class CharacteristicWithChains(CharacteristicFacts):
    chains: list[Code] = Field(
        [], max_length=limits.CHAINS, description="The codes of all the chains that point to it"
    )


class NewCharacteristic(CharacteristicWithChains):
    process: Id = Field(description="Its step")


class CharacteristicEdit(CharacteristicWithChains):
    """Only the fields that are sent change."""

    name: Statement = ""
    base: CharacteristicText = Field(default_factory=CharacteristicText, description=BASE)
