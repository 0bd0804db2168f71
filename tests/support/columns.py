"""Three custom columns for the cast's study."""

from risk.models import Chain

COLUMNS = [
    {"key": "supplier", "name": "Supplier", "kind": "text", "choices": []},
    {"key": "shift", "name": "Shift", "kind": "choice", "choices": ["Early", "Late", "Night"]},
    {"key": "tried-on", "name": "Tried on", "kind": "date", "choices": []},
]
CELLS = {
    "1": {"supplier": "=Nozzles & Co\nPlant 2", "shift": "Late", "tried-on": "2026-03-04"},
    "2": {"supplier": "007", "shift": "Early"},
    "3": {},
}


def add_columns(lead):
    for column in COLUMNS:
        lead.ok("POST", "columns/", {name: x for name, x in column.items() if name != "key"})
    fill(lead, CELLS)


def fill(person, cells):
    for code, custom in cells.items():
        Chain.objects.filter(study=person.study, code=code).update(custom=custom)


def columns_in(person):
    return [{name: x[name] for name in COLUMNS[0]} for x in person.listed("columns/")]


def cells_in(person):
    return dict(Chain.objects.filter(study=person.study).values_list("code", "custom"))
