"""Our workbook in the look of the AIAG & VDA form: its columns, and the labels inside its cells.

Like all headings of a file they stay in English, because they are part of the format.
"""

from risk.common.folding import squashed
from risk.files.recognition.words.standard_forms import FormColumn

REFERENCES_BAND = "References"
_COLUMNS: dict[str, list[tuple[str, str, float]]] = {
    "": [("code", "Chain code", 3)],
    "STRUCTURE ANALYSIS (STEP 2)": [
        ("item", "1. Process Item", 9.5),
        ("process", "2. Process Step", 11),
        ("element", "3. Process Work Element\n4M Type", 12),
    ],
    "FUNCTION ANALYSIS (STEP 3)": [
        ("item_function", "1. Function of the Process Item", 11.5),
        ("function", "2. Function of the Process Step and Product Characteristic", 13),
        ("element_function", "3. Function of the Work Element and Process Characteristic", 13),
    ],
    "FAILURE ANALYSIS (STEP 4)": [
        (
            "effect",
            "1. Failure Effects (FE) to the Next Higher Level Element and/or End User",
            14.5,
        ),
        ("S", "Severity (S) of FE", 2.8),
        ("failure_mode", "2. Failure Mode (FM) of the Process Step", 12),
        ("cause", "3. Failure Cause (FC) of the Work Element", 13),
    ],
    "RISK ANALYSIS (STEP 5)": [
        ("prevention", "Current Prevention Control (PC) of FC", 12),
        ("O", "Occurrence (O) of FC", 2.8),
        ("detection", "Current Detection Controls (DC) of FC or FM", 12),
        ("D", "Detection (D) of FC/FM", 2.8),
        ("priority", "PFMEA AP", 2.8),
        ("special_characteristic", "Special Characteristics", 3.5),
    ],
    "OPTIMIZATION (STEP 6)": [
        ("prevention_action", "Prevention Action", 12),
        ("detection_action", "Detection Action", 12),
        ("owner", "Responsible Person's Name", 11.3),
        ("due", "Target Completion Date", 9.6),
        ("status", "Status", 13),
        ("taken", "Action Taken with Pointer to Evidence", 11),
        ("completed", "Completion Date", 9.6),
        ("S_after", "Severity (S)", 2.8),
        ("O_after", "Occurrence (O)", 2.8),
        ("D_after", "Detection (D)", 2.8),
        ("priority_after", "PFMEA AP", 2.8),
        ("remarks", "Remarks", 9.5),
        ("justification", "Justification for no action", 11),
    ],
    REFERENCES_BAND: [
        ("after_basis", "Ratings after action are", 11),
        ("expected", "Expected ratings", 11),
        ("severity_of", "Severity is of", 9),
        ("effect_code", "Effect codes", 9),
        ("mode_code", "Mode code", 9),
        ("item_code", "Item code", 9),
        ("process_code", "Process code", 9),
        ("element_code", "Element code", 9),
    ],
}
COLUMNS = [FormColumn(*each, band) for band, listed in _COLUMNS.items() for each in listed]
IN_A_DESIGN = {
    "item": "1. Next Higher Level",
    "process": "2. Focus Element",
    "element": "3. Next Lower Level or Characteristic Type",
    "item_function": "1. Next Higher Level Function and Requirement",
    "function": "2. Focus Element Function and Requirement",
    "element_function": "3. Next Lower Level Function and Requirement or Characteristic",
    "failure_mode": "2. Failure Mode (FM) of the Focus Element",
    "cause": "3. Failure Cause (FC) of the Next Lower Element or Characteristic",
    "priority": "DFMEA AP",
    "prevention_action": "DFMEA Preventive Action",
    "detection_action": "DFMEA Detection Action",
    "priority_after": "DFMEA AP",
}
FORM_HEADINGS = {
    squashed(heading): "ignore" if column.role.startswith("priority") else column.role
    for column in COLUMNS
    for heading in (column.heading, IN_A_DESIGN.get(column.role, column.heading))
}
FORM_MARK = "effectcodes"
CODE_ROLES = {"item": "item_code", "process": "process_code", "element": "element_code"}

# What an S cell rates: the effect beside it, the chain of its row, or, in place of the effects
# above it, every chain beside them.
OF_EFFECT, OF_CHAIN, OF_CAUSES = "effect", "chain", "causes"
IN_PLACE_OF_EFFECTS = "Severity given to the causes:"
PROCESS_LABELS = {"plant": "Your Plant", "ship-to": "Ship to Plant", "end-user": "End User"}
DESIGN_LABELS = {"plant": "Next Higher Level", "ship-to": "Vehicle", "end-user": "End User"}
REQUIREMENT_LABEL = "Requirement"
PATH_MARK = " › "

# The hidden sheet, with what the form's cells do not say.
REFERENCE_HEADINGS = [
    "Record", "Code", "Text", "Level", "Type", "Function", "Requirement", "Linked mode",
    "Severity", "Severity achieved",
]  # fmt: skip


def labelled(label: str, text: str) -> str:
    return f"{label}: {text}" if label else text
