"""An invented AIAG & VDA form, as a supplier would fill it in."""

# ruff: noqa: E501

import io
from datetime import date

from tests.support.sheets import table, workbook, xlsx

HEADINGS = {
    "issue": ("Issue #", "Nr."),
    "item": ("1. Process Item\nSystem, Subsystem, Part Element or Name of Process", "1. Prozessobjekt"),
    "step": ("2. Process Step\nStation No. and Name of Focus Element", "2. Prozessschritt"),
    "element": ("3. Process Work Element\n4M Type", "3. Prozessursachenelement\n4M-Typ"),
    "item function": ("1. Function of the Process Item", "1. Funktion des Prozessobjekts"),
    "function": ("2. Function of the Process Step and Product Characteristic",
                 "2. Funktion des Prozessschritts und Produktmerkmal"),
    "element function": ("3. Function of the Process Work Element and Process Characteristic",
                         "3. Funktion des Prozessursachenelements und Prozessmerkmal"),
    "effect": ("1. Failure Effects (FE) to the Next Higher Level Element and/or End User",
               "1. Fehlerfolgen (FF) für die nächsthöhere Ebene und/oder den Endnutzer"),
    "S": ("Severity (S) of FE", "Bedeutung (B) der FF"),
    "mode": ("2. Failure Mode (FM) of the Process Step", "2. Fehlerart (FA) des Prozessschritts"),
    "cause": ("3. Failure Cause (FC) of the Work Element", "3. Fehlerursache (FU) des Ursachenelements"),
    "prevention": ("Current Prevention Control (PC) of FC", "Vorhandene Vermeidungsmaßnahmen (VM) für FU"),
    "O": ("Occurrence (O) of FC", "Auftreten (A) der FU"),
    "detection": ("Current Detection Controls (DC) of FC or FM",
                  "Vorhandene Entdeckungsmaßnahmen (EM) für FU oder FA"),
    "D": ("Detection (D) of FC/FM", "Entdeckung (E) der FU/FA"),
    "AP": ("PFMEA AP", "PFMEA-AP"),
    "class": ("Special Characteristics", "Besondere Merkmale"),
    "prevention action": ("Prevention Action", "Vermeidungsmaßnahme"),
    "detection action": ("Detection Action", "Entdeckungsmaßnahme"),
    "owner": ("Responsible Person's Name", "Name des Verantwortlichen"),
    "due": ("Target Completion Date", "Geplantes Fertigstellungsdatum"),
    "status": ("Status", "Status"),
    "taken": ("Action Taken with Pointer to Evidence", "Ergriffene Maßnahmen mit Nachweis"),
    "completed": ("Completion Date", "Fertigstellungsdatum"),
    "S after": ("Severity (S)", "Bedeutung (B)"),
    "O after": ("Occurrence (O)", "Auftreten (A)"),
    "D after": ("Detection (D)", "Entdeckung (E)"),
    "class after": ("Special Characteristics", "Besondere Merkmale"),
    "AP after": ("PFMEA AP", "PFMEA-AP"),
    "remarks": ("Remarks", "Bemerkungen"),
}  # fmt: skip
TITLE = (
    """
    Process Failure Mode and Effects Analysis (Process FMEA)
    Company Name: | Kettle Works | Subject: | Kettle base
    Manufacturing Location: | Hall 4 | PFMEA Start Date: | 2025-03-04 | PFMEA ID Number: | K-17
    Customer Name: | Homeware | PFMEA Revision Date: | 2025-11-20 | Process Responsibility: | Planning
    Model Year(s) / Program(s): | 2027 / Q | Cross-Functional Team: | Planning, Test | Confidentiality Level: | Internal
    """,
    """
    Prozess-FMEA:
    Firmenname: | Kettle Works | Thema: | Kettle base
    Fertigungsstandort: | Hall 4 | PFMEA-Startdatum: | 04.03.2025 | PFMEA-ID-Nummer: | K-17
    Kundenname: | Homeware | PFMEA-Revisionsdatum: | 20.11.2025 | Prozessverantwortung: | Planning
    Modelljahr/Programm: | 2027 / Q | Interdisziplinäres Team: | Planning, Test | Vertraulichkeitsstufe: | Internal
    """,
)
HEADER = {
    "name": "Kettle base", "kind": "process", "organisation": "Kettle Works", "location": "Hall 4",
    "started_on": "2025-03-04", "revised_on": "2025-11-20", "number": "K-17", "customer": "Homeware",
    "responsible": "Planning", "product": "2027 / Q", "team": "Planning, Test",
    "confidentiality": "Internal",
}  # fmt: skip
ROWS = [
    {"issue": 1, "item": "Base line", "step": "10 Braze heater", "element": "Machine: Furnace",
     "item function": "Build a base that boils water", "function": "Join heater and plate",
     "element function": "Holds 610 °C", "effect": "Your Plant: Base is scrapped", "S": 4,
     "mode": "Joint has voids", "cause": "Furnace runs cold", "prevention": "Profile is locked", "O": 6,
     "detection": "Section one a shift", "D": 7, "AP": "H", "class": "CC",
     "prevention action": "Add a second probe", "detection action": "Scan every joint",
     "owner": "Planning", "due": date(2026, 1, 30), "status": "Completed", "taken": "See report KR-12",
     "completed": date(2026, 1, 22), "S after": 9, "O after": 2, "D after": 2, "class after": "CC",
     "AP after": "L", "remarks": "Seen at launch"},
    {"issue": 2, "element": "Man: Loader", "element function": "Lays the foil flat",
     "effect": "End User: Plate overheats", "S": 9, "cause": "Foil is folded", "O": 2, "D": 5, "AP": "M"},
    {"effect": "Ship to Plant: Lot is returned", "S": 6},
    {"issue": 3, "step": "20 Fit cord", "element": "Material: Cord", "function": "Anchor the cord",
     "element function": "Has a round sheath",
     "effect": "Your Plant: Cord is fitted again (2)\nEnd User: Cord works loose (7)", "S": 7,
     "mode": "Clamp is slack", "cause": "Sheath is thin", "O": 4, "D": 3, "AP": "M"},
    {"issue": 4, "cause": "Sheath is oily", "O": 2, "D": 2, "AP": "L"},
]  # fmt: skip
# The table starts in row 8.
MERGES = "B8:B12 C8:C10 C11:C12 D11:D12 E8:E12 F8:F10 F11:F12 H11:H12 I11:I12 J8:J10 J11:J12 K9:K10"


def form_rows(rows=ROWS, *, without=(), german=False):
    keys = [key for key in HEADINGS if key not in without]
    return [
        *table(TITLE[german]),
        [""],
        [HEADINGS[key][german] for key in keys],
        *([row.get(key, "") for key in keys] for row in rows),
    ]


def form(rows=ROWS, merges="", **options):
    return xlsx(form_rows(rows, **options), merges)


def changed(changes):
    """The rows, with other cells in some of them."""
    return [row | changes.get(position, {}) for position, row in enumerate(ROWS)]


def typed_over(content, *changes):
    """Each is the text of a cell in our workbook, how far to its right to type, and what."""
    book, file = workbook(content), io.BytesIO()
    cells = [cell for row in book["FMEA"].iter_rows() for cell in row]
    for text, right, value in changes:
        next(cell for cell in cells if cell.value == text).offset(0, right).value = value
    book.save(file)
    return file.getvalue()
