"""What a column of a worksheet can hold, and the choices that a reader of one can be given."""

from typing import Annotated, Literal, get_args

from django.utils.translation import gettext_lazy as _
from pydantic import AfterValidator, Field, WithJsonSchema

from risk.common.shapes import Label, Ordinal, Shape, Text
from risk.files.tables.files import TableOptions
from risk.scales.definitions import Amount
from risk.worksheet.column_shapes import ColumnKind
from risk.worksheet.custom_cells import CUSTOM

ROLES = {
    "code": _("Chain code"),
    "process": _("Process step or focus element"),
    "process_number": _("Number of the step"),
    "function": _("Function"),
    "requirement": _("Requirement"),
    "item": _("Item or next higher level"),
    "item_function": _("Function of the item"),
    "element": _("Work element or next lower level"),
    "element_function": _("Function of the work element"),
    "failure_mode": _("Failure mode"),
    "mode_code": _("Code of the failure mode"),
    "effect": _("Effect"),
    "cause": _("Cause"),
    "prevention": _("Prevention control"),
    "detection": _("Detection control"),
    "special_characteristic": _("Class"),
    "S": _("Severity rating"),
    "O": _("Occurrence rating"),
    "D": _("Detection rating"),
    "rpn": _("RPN, as a check"),
    "priority": _("Action priority, as a check"),
    "action": _("Action"),
    "prevention_action": _("Prevention action"),
    "detection_action": _("Detection action"),
    "action_kind": _("Type of action"),
    "owner": _("Owner of the action"),
    "due": _("Due date"),
    "status": _("Status of the action"),
    "taken": _("Action taken"),
    "completed": _("Completion date"),
    "S_after": _("Severity after action"),
    "O_after": _("Occurrence after action"),
    "D_after": _("Detection after action"),
    "rpn_after": _("RPN after action, as a check"),
    "priority_after": _("Action priority after action, as a check"),
    "class_after": _("Class after action"),
    "measured": _("Measured, higher is riskier"),
    "measured_lower": _("Measured, lower is riskier"),
    "justification": _("Justification for no action"),
    "remarks": _("Notes"),
    "notes": _("Notes, with the heading"),
    "ignore": _("Leave out"),
}
CUSTOM_ROLE = "custom"
# With the kind that each asks for. One that the study has is "custom." and its key.
NEW_COLUMN_ROLES = {CUSTOM_ROLE: "", **{f"custom_{x}": x for x in get_args(ColumnKind)}}
# Only our own exports have these, or the AIAG & VDA form.
OWN_ROLES = {
    "process_code": _("Code of the process"),
    "rated": _("Rating on a criterion of the study's own"),
    "after_basis": _("Whether ratings after action are achieved"),
    "expected": _("Expected ratings"),
    "category": _("4M type of the work element"),
    "further_S": _("Severity of a further effect"),
    "item_code": _("Code of the item"),
    "element_code": _("Code of the work element"),
    "effect_code": _("Codes of the effects"),
    "severity_of": _("Whose severity it is"),
}
FUNCTION_ROLES = {"item": "item_function", "process": "function", "element": "element_function"}
CLASSIC_KEYS = ("S", "O", "D")
AFTER_ROLES = {f"{key}_after": key for key in CLASSIC_KEYS}
MEASURED_ROLES = ("measured", "measured_lower")
# No two columns can share one of these.
SINGLE_ROLES = (*CLASSIC_KEYS, *AFTER_ROLES, "code", "mode_code", "rpn", "rpn_after")


def _known_role(role: str) -> str:
    if role not in {*ROLES, *OWN_ROLES, *NEW_COLUMN_ROLES} and not role.startswith(CUSTOM):
        listed = ", ".join([*ROLES, *NEW_COLUMN_ROLES, f"{CUSTOM}KEY"])
        raise ValueError(_("Choose from: %s.") % listed)
    return role


_ROLE_SCHEMA = {"anyOf": [{"enum": [*ROLES, *NEW_COLUMN_ROLES]}, {"pattern": r"^custom\."}]}
Role = Annotated[
    str, AfterValidator(_known_role), WithJsonSchema({"type": "string"} | _ROLE_SCHEMA)
]


class ImportOptions(TableOptions):
    name: Label = Field("", description="Of the new study")
    header_row: Ordinal | None = Field(None, description="The last row of the headings")
    mapping: dict[Text, Role] = Field(
        default_factory=dict, description="From a column's letter or heading to what it holds"
    )
    scale: Annotated[int, Field(ge=2, le=100)] | Literal["values"] | None = Field(
        None, description="The top of a scale from 1, or `values` for just the numbers in use"
    )
    worst: Literal["", "highest", "lowest"] = Field("", description="Which rating is the worst")
    words: dict[Literal["S", "O", "D"], dict[Text, Amount]] = Field(
        default_factory=dict, description="The number that each word stands for"
    )
    after: Literal["expected", "achieved"] = Field(
        "expected", description="Achieved ratings after action replace the first ones in rankings"
    )
    expect: Label = Field("", description="A dry run's `digest`. If the changes differ now: 409")


class Doubt(Shape):
    cell: str = Field(description="Its address, a column's letter, or empty for the whole sheet")
    code: str
    message: str
    blocks: bool = Field(False, description="Nothing is imported until an option answers it")

    @property
    def text(self) -> str:
        return f"{self.cell}: {self.message}" if self.cell else self.message


class Doubts(list[Doubt]):
    def add(self, cell: str, code: str, message: str, *, blocks: bool = False) -> None:
        self.append(Doubt(cell=cell, code=code, message=message, blocks=blocks))
