"""The columns of the standard forms, for export. An import knows them again by their headings.

The headings stay in English in every language, because they are part of the format.
"""

from dataclasses import dataclass

from risk.common.folding import squashed


@dataclass(frozen=True)
class FormColumn:
    role: str
    heading: str
    width: float
    group: str = ""


def _group(name: str, *columns: tuple[str, str, float]) -> list[FormColumn]:
    return [FormColumn(*column, group=name) for column in columns]


CODE = ("code", "Chain code", 7)
FAILURE_MODE = ("failure_mode", "Potential failure mode", 20)
EFFECT = ("effect", "Potential effects of failure", 22)
CAUSE = ("cause", "Potential cause of failure", 22)
REQUIREMENT = ("requirement", "Requirement", 16)
JUSTIFICATION = ("justification", "Justification for no action", 20)
CONTROLS = (
    ("prevention", "Current prevention control", 20),
    ("O", "Occurrence", 4.5),
    ("detection", "Current detection control", 20),
    ("D", "Detection", 4.5),
)
AFTER = (
    ("S_after", "Severity after action", 4.5),
    ("O_after", "Occurrence after action", 4.5),
    ("D_after", "Detection after action", 4.5),
)
# Together with the chain's code these make an export come back exactly.
REFERENCES = _group(
    "References",
    ("after_basis", "Ratings after action are", 10),
    ("expected", "Expected ratings", 10),
    ("mode_code", "Mode code", 8),
    ("process_code", "Process code", 8),
)
FORMS = {
    "aiag-4": [
        *_group(
            "",
            CODE,
            ("process", "Process step", 16),
            ("function", "Function", 16),
            REQUIREMENT,
            FAILURE_MODE,
            EFFECT,
            ("S", "Severity", 4.5),
            ("special_characteristic", "Class", 6),
            CAUSE,
        ),
        *_group("Current controls", *CONTROLS),
        *_group(
            "",
            ("rpn", "RPN", 6),
            ("action", "Recommended action", 22),
            ("owner", "Responsibility and target date", 15),
        ),
        *_group(
            "Action results",
            ("taken", "Action taken and completion date", 20),
            *AFTER,
            ("rpn_after", "RPN after action", 6),
            ("status", "Status", 14),
            ("action_kind", "Action type", 11),
        ),
        *_group("", ("priority", "AP", 4.5), ("remarks", "Remarks", 20), JUSTIFICATION),
        *REFERENCES,
    ],
    "aiag-vda": [
        *_group("", CODE),
        *_group(
            "Structure analysis",
            ("item", "Process item", 14),
            ("process", "Process step", 14),
            ("element", "Process work element", 14),
        ),
        *_group(
            "Function analysis",
            ("item_function", "Function of the item", 14),
            ("function", "Function of the step", 14),
            ("element_function", "Function of the work element", 14),
        ),
        *_group("Failure analysis", EFFECT, ("S", "Severity", 4.5), FAILURE_MODE, CAUSE),
        *_group(
            "Risk analysis",
            *CONTROLS,
            ("priority", "AP", 4.5),
            ("special_characteristic", "Special characteristic", 13),
        ),
        *_group(
            "Optimisation",
            ("prevention_action", "Prevention action", 20),
            ("detection_action", "Detection action", 20),
            ("owner", "Responsible person", 13),
            ("due", "Target completion date", 11),
            ("status", "Status", 14),
            ("taken", "Action taken, with evidence", 20),
            ("completed", "Completion date", 11),
            *AFTER,
            ("priority_after", "AP after action", 4.5),
            ("remarks", "Remarks", 20),
        ),
        *_group("", JUSTIFICATION, REQUIREMENT),
        *REFERENCES,
    ],
}
FORM_NAMES = {"aiag-4": "AIAG 4th edition", "aiag-vda": "AIAG & VDA"}
DESIGN_HEADINGS = {
    "aiag-4": {"Process step": "Item"},
    "aiag-vda": {
        "Process item": "Next higher level",
        "Process step": "Focus element",
        "Process work element": "Next lower level",
        "Function of the item": "Function of the next higher level",
        "Function of the step": "Function of the focus element",
        "Function of the work element": "Function of the next lower level",
    },
}
OWN_HEADINGS = {
    squashed(heading): "ignore" if column.role.startswith("priority") else column.role
    for form, columns in FORMS.items()
    for column in columns
    for heading in (column.heading, DESIGN_HEADINGS[form].get(column.heading, column.heading))
}
OWN_MARKS = frozenset({"chaincode", "modecode", "processcode"})
