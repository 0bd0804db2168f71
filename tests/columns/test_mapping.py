import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.columns import CELLS, cells_in, columns_in
from tests.support.sheets import delimited, doubts, read, table, xlsx

SHEET = table("""
No | Failure mode | Cause      | S | O | D | Vendor | Line | Trial
1  | Leak         | Worn seal  | 7 | 3 | 2 | North  | A    | 25/03/2026
2  | Crack        | Cold glass | 9 | 2 | 4 | South  | B    | 01/04/2026
3  | Dent         | Dropped    | 3 | 4 | 2 |        | a    | -
4  | Stain        | Oil mist   | 2 | 2 | 2 | East   | B    |
""")
ALL_NEW = {"Vendor": "custom", "Line": "custom", "Trial": "custom"}


def with_column(*cells, heading="Extra"):
    rows = [[f"Mode {n}", 7.0, 3.0, 2.0, cell] for n, cell in enumerate(cells)]
    return delimited([["Failure mode", "S", "O", "D", heading], *rows])


def values(reading, key="extra"):
    return [chain.custom.get(key) for chain in reading.contents.chains]


def test_an_unknown_column_that_is_not_mapped_goes_into_the_notes(cast):
    cast.lead.study = cast.lead.upload("/studies/import/", xlsx(SHEET)).json()["id"]
    assert columns_in(cast.lead) == []
    assert "Vendor: North" in cast.lead.chain("1")["notes"]


def test_mapped_columns_get_the_kinds_that_their_cells_show(cast):
    lead = cast.lead
    lead.study = lead.upload("/studies/import/", xlsx(SHEET), mapping=ALL_NEW).json()["id"]
    assert [(x["name"], x["kind"], x["choices"]) for x in columns_in(lead)] == [
        ("Vendor", "text", []),
        ("Line", "choice", ["A", "B"]),
        ("Trial", "date", []),
    ]
    assert cells_in(lead) == {
        "1": {"vendor": "North", "line": "A", "trial": "2026-03-25"},
        "2": {"vendor": "South", "line": "B", "trial": "2026-04-01"},
        "3": {"line": "A"},
        "4": {"vendor": "East", "line": "B"},
    }
    assert lead.chain("1")["notes"] == ""


@pytest.mark.parametrize(
    "cells", [("45000", "45001"), ("2026-03-04", "after the audit"), ("1", "2", "1", "2")]
)
def test_what_is_not_plainly_dates_or_choices_is_text(cells):
    reading = read(with_column(*cells), mapping={"E": "custom"})
    assert (reading.contents.columns["E"].kind, values(reading)) == ("text", list(cells))


def test_day_numbers_are_dates_under_a_heading_that_says_so():
    reading = read(with_column("46085", heading="Trial date"), mapping={"E": "custom"})
    assert values(reading, "trial-date") == ["2026-03-04"]


def test_a_chosen_kind_reads_what_it_can_and_names_the_rest():
    reading = read(
        with_column("46085", "4 March 2026", "soon", "#REF!"), mapping={"E": "custom_date"}
    )
    assert values(reading) == ["2026-03-04", "2026-03-04", None, None]
    assert doubts(reading) == [("E4", "not_a_date"), ("E5", "error_cell")]
    assert reading.contents.chains[2].texts["notes"] == "Extra: soon"


def test_an_ambiguous_date_is_said_until_the_order_is_given():
    content, mapping = with_column("03/04/2026"), {"E": "custom"}
    assert doubts(read(content, mapping=mapping)) == [("E2", "ambiguous")]
    assert values(read(content, mapping=mapping, dates="month-first")) == ["2026-03-04"]


def test_a_merged_cell_and_a_ditto_mark_count_for_each_chain():
    rows = table("""
    Failure mode | S | O | D | Extra
    Leak         | 7 | 3 | 2 | North
    Crack        | 9 | 2 | 4 |
    Dent         | 3 | 4 | 2 | "
    Stain        | 2 | 2 | 2 |
    """)
    reading = read(xlsx(rows, merges="E2:E3"), mapping={"E": "custom_text"})
    assert values(reading) == ["North", "North", "North", None]


def test_a_chain_over_two_rows_joins_its_texts_and_names_a_second_choice():
    rows = table("""
    Failure mode | Detection control | S | O | D | Extra | Line
    Leak         | Gauge             | 7 | 3 | 2 | North | A
                 | Camera            |   |   |   | South | B
    """)
    reading = read(xlsx(rows), mapping={"F": "custom", "G": "custom_choice"})
    assert reading.contents.chains[0].custom == {"extra": "North\nSouth", "line": "A"}
    assert doubts(reading) == [("G3", "duplicate")]


def test_a_cell_beside_no_chain_is_named():
    rows = table("""
    Process step | Failure mode | S | O | D | Extra
    Filling      |              |   |   |   | North
                 | Leak         | 7 | 3 | 2 |
    """)
    assert doubts(read(xlsx(rows), mapping={"F": "custom"})) == [("F2", "left_out")]


@pytest.mark.parametrize(("heading", "name"), [("Notes", "Notes 2"), ("", "Column E")])
def test_a_new_column_gets_a_name_that_is_free(heading, name):
    reading = read(with_column("North", heading=heading), mapping={"E": "custom"})
    assert reading.contents.columns["E"].name == name


def test_a_heading_that_names_a_column_maps_there_and_a_blank_changes_nothing(lead):
    sheet = "Code,Failure mode,SHIFT,Tried on\n1,,,\n2,,night,5 May 2026\n9,Label torn,Early,\n"
    assert lead.upload("import/", sheet).status_code == 200
    assert cells_in(lead) == CELLS | {
        "2": {"supplier": "007", "shift": "Night", "tried-on": "2026-05-05"},
        "9": {"shift": "Early"},
    }


@pytest.mark.parametrize(
    "sheet", ["Code,Shift\n3,Night\n2,Late\n", "Code;Failure mode;Shift\n3;;Night\n2;;Late\n"]
)
def test_a_list_of_codes_changes_just_its_column(lead, sheet):
    changes = lead.upload("import/", sheet).json()["changes"]
    assert [(x["subject"], x["after"]) for x in changes] == [
        ("3", {"custom.shift": "Night"}),
        ("2", {"custom.shift": "Late"}),
    ]


def test_a_column_is_mapped_to_one_of_the_study_or_adds_one(lead):
    sheet = "Code,Failure mode,Vendor,Supplier,Gate\n3,,North,South,Open\n"
    mapping = {"Vendor": "custom.supplier", "Gate": "custom_choice"}
    report = lead.upload("import/", sheet, mapping=mapping).json()
    assert [(x["column"], x["key"], x["is_new"]) for x in report["custom_columns"]] == [
        ("C", "supplier", False),
        ("E", "gate", True),
    ]
    assert cells_in(lead)["3"] == {"supplier": "North", "gate": "Open"}
    assert lead.chain("3")["notes"] == "Supplier: South"


@pytest.mark.parametrize(
    ("mapping", "error"),
    [
        ({"C": "custom.vendor"}, ("mapping.C", "unknown_column")),
        ({"C": "custom.shift", "D": "custom.shift"}, ("mapping.D", "duplicate")),
        ({"D": "custom_date"}, ("mapping.D", "duplicate")),
        ({"C": "custom_number"}, ("mapping.C", "invalid")),
    ],
)
def test_a_mapping_that_cannot_hold_is_refused(lead, mapping, error):
    sheet = "Code,Failure mode,Vendor,Shift\n3,,North,Late\n"
    errors = lead.upload("import/", sheet, mapping=mapping).json()["errors"]
    assert [(x["field"], x["code"]) for x in errors] == [error]


def test_the_preview_lists_a_change_under_the_columns_name(lead):
    lead.ok("PATCH", "columns/shift/", {"name": "Crew"})
    file = SimpleUploadedFile("a.csv", b"Code,Crew\n3,Night\n")
    changes = lead.browser.get(lead.submit("import/", {"file": file})["Location"]).context[
        "changes"
    ]
    assert changes == [("Chain edited", "3", [("Crew", "", "Night")])]


def test_a_refused_mapping_stays_on_the_preview_to_be_mended(lead):
    file = SimpleUploadedFile("a.csv", b"Code,Failure mode,Vendor,Maker\n3,,North,South\n")
    preview = lead.submit("import/", {"file": file})["Location"]
    text = lead.page(f"{preview}?column-C=custom.supplier&column-D=custom.supplier")
    assert "Only one column can be: Supplier." in text
    assert text.count('value="custom.supplier" selected') == 2


def test_a_sheet_cannot_pass_the_limits(cast):
    headings = [f"Extra {chr(97 + n)}" for n in range(21)]
    wide = delimited([["Failure mode", "S", "O", *headings], ["Leak", "7", "3", *headings[::-1]]])
    long = with_column(*(f"Lot {n}" for n in range(101)))
    for sheet, mapping in (
        (wide, dict.fromkeys(headings, "custom")),
        (long, {"E": "custom_choice"}),
    ):
        errors = cast.lead.upload("/studies/import/", sheet, mapping=mapping).json()["errors"]
        assert [x["code"] for x in errors] == ["limit"]
