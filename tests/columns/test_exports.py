from datetime import date

import pytest

from tests.support.columns import CELLS, COLUMNS, cells_in, columns_in, fill
from tests.support.invented import ACTION
from tests.support.sheets import as_csv, filled_in, workbook

FORMS = ["aiag-4", "aiag-vda"]
EXPORTS = [f"export/?as={kind}&form={form}" for kind in ("xlsx", "csv") for form in FORMS]


def imported(person, content, path="/studies/import/"):
    response = person.upload(path, content)
    assert response.status_code < 300, response.content
    return response.json()


def changes(report):
    return [(x["action"], x["subject"], x["after"]) for x in report["changes"]]


@pytest.mark.parametrize("form", FORMS)
def test_a_workbook_has_real_dates_lists_of_choices_and_no_formula(lead, form):
    book = workbook(lead.download(f"export/?as=xlsx&form={form}"))
    rows = list(book["FMEA"].iter_rows())
    top = next(n for n, row in enumerate(rows) if row[0].value == "Chain code")
    headings = [cell.value for cell in rows[top]]
    first = headings.index("Remarks") + 1
    assert headings[first : first + 3] == [
        "Supplier [supplier: text]",
        "Shift [shift: choice]",
        "Tried on [tried-on: date]",
    ]
    supplier, shift, day = rows[top + 1][first : first + 3]
    assert (supplier.value, supplier.data_type) == ("=Nozzles & Co\nPlant 2", "s")
    assert (shift.value, day.value.date()) == ("Late", date(2026, 3, 4))
    (rule,) = book["FMEA"].data_validations.dataValidation
    assert shift.coordinate in rule
    sheet, cells = rule.formula1.split("!")
    assert [cell.value for (cell,) in book[sheet][cells]] == ["Early", "Late", "Night"]


@pytest.mark.parametrize("export", EXPORTS)
def test_an_export_comes_back_with_its_columns(cast, lead, export):
    lead.ok("POST", "criteria/", {"name": "Cost"})
    for text in ("Fit a filter", "Rinse daily"):
        lead.ok("POST", "actions/", ACTION | {"description": text})
    content, other = lead.download(export), cast.outsider
    made = imported(other, content)
    other.study = made["id"]
    assert (columns_in(other), cells_in(other)) == (COLUMNS, CELLS)
    assert (made["report"]["doubts"], made["scope"]) == ([], "")
    assert changes(imported(lead, content, "import/")) == []


@pytest.mark.parametrize("export", EXPORTS)
@pytest.mark.parametrize(
    "name", ["Status", "Effect codes", "Cost [a: in EUR]", "=Risk; 5", "供应商"]
)
def test_a_name_like_a_standard_heading_confuses_no_import(cast, export, name):
    lead, other, choices = cast.lead, cast.outsider, ["-", "N/A", "#N/A", "1-2", "A, B"]
    key = lead.ok("POST", "columns/", {"name": name, "kind": "choice", "choices": choices})["key"]
    lead.ok("POST", "actions/", ACTION)
    fill(lead, {"1": {key: "-"}, "2": {key: "#N/A"}, "3": {key: "1-2"}})
    content = lead.download(export)
    other.study = imported(other, content)["id"]
    assert (columns_in(other), cells_in(other)) == (columns_in(lead), cells_in(lead))
    assert other.get("")["scope"] == ""
    assert changes(imported(lead, content, "import/")) == []


def test_a_csv_file_has_no_formula(lead):
    assert '"\'=Nozzles & Co\nPlant 2",Late,2026-03-04' in lead.download("export/?as=csv").decode()


def test_a_workbook_saved_as_csv_has_the_choices_that_its_cells_show(cast, lead):
    other = cast.outsider
    other.study = imported(other, as_csv(lead.download("export/?as=xlsx")))["id"]
    assert (columns_in(other)[1]["choices"], cells_in(other)) == (["Late", "Early"], CELLS)


@pytest.mark.parametrize("form", FORMS)
def test_a_returned_workbook_updates_the_cells_though_a_column_was_renamed(lead, form):
    typed = {"1": {"Shift": None}, "3": {"Shift": "night ", "Tried on": date(2026, 5, 6)}}
    content = filled_in(lead.download(f"export/?as=xlsx&form={form}"), typed)
    lead.ok("PATCH", "columns/shift/", {"name": "Crew"})
    assert changes(imported(lead, content, "import/?dry_run=true")) == [
        ("chain.edited", "1", {"custom.shift": ""}),
        ("chain.edited", "3", {"custom.shift": "Night"}),
        ("chain.edited", "3", {"custom.tried-on": "2026-05-06"}),
    ]
    assert cells_in(lead) == CELLS
    imported(lead, content, "import/")
    assert cells_in(lead)["3"] == {"shift": "Night", "tried-on": "2026-05-06"}


@pytest.mark.parametrize("form", FORMS)
def test_a_bad_value_is_named_and_noted_and_the_cell_stays(lead, form):
    typed = {"1": {"Shift": "Noon", "Tried on": "5/6/2026"}}
    content = filled_in(lead.download(f"export/?as=xlsx&form={form}"), typed)
    report = imported(lead, content, "import/")
    assert [x["code"] for x in report["doubts"]] == ["unknown_choice", "ambiguous"]
    assert cells_in(lead) == CELLS
    assert lead.chain("1")["notes"] == "Shift: Noon\nTried on: 5/6/2026"


def test_a_returned_file_brings_back_a_removed_column_only_with_a_new_value(lead):
    content = lead.download("export/?as=csv")
    lead.ok("DELETE", "columns/tried-on/?confirm=true")
    assert changes(imported(lead, content, "import/")) == []
    assert changes(imported(lead, content.replace(b"2026-03-04", b"2026-03-05"), "import/")) == [
        ("column.added", "Tried on", COLUMNS[2]),
        ("chain.edited", "1", {"custom.tried-on": "2026-03-05"}),
    ]


def test_an_export_from_before_the_columns_clears_none_of_them(cast):
    lead = cast.lead
    content = lead.download("export/?as=csv")
    lead.ok("POST", "columns/", {"name": "Status"})
    fill(lead, {"1": {"status": "Checked"}})
    assert changes(imported(lead, content, "import/")) == []
