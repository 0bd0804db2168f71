"""The AIAG & VDA form goes in, out and in again. All data is invented."""

import io

import pytest

from tests.support.forms import HEADER, MERGES, ROWS, changed, form, typed_over
from tests.support.sheets import as_csv, cells_of, filled_in, workbook, xlsx

VDA = "export/?as=xlsx&form=aiag-vda"


def rated(subject, value, turn):
    kind = "effect" if subject[0] == "E" else "chain"
    return {kind: subject, "criterion": "S", "value": value, "turn": turn}


def chain(code, *effects, **more):
    return {"code": code, "effects": list(effects), "cause": f"Cause {code}", **more}


AWKWARD = {
    "format": "team-fmea-study", "version": 1, "name": "Blender", "kind": "design", "team": "Drives",
    "criteria": [{"key": "S", "scale": "severity-10"}, {"key": "O", "scale": "occurrence-10"},
                 {"key": "cost", "name": "Cost", "unit": "EUR"}],
    "effects": [
        {"code": "E1", "text": "Jug leaks", "level": "end-user"},
        {"code": "E2", "text": "Hum (3)", "level": "plant"},
        {"code": "E3", "text": "End User: as typed"},
        {"code": "E4", "text": "Jug leaks", "level": "ship-to"},
        {"code": "E5", "text": "Blade stops", "failure_mode": "M1"},
        {"code": "E6", "text": "Not in use"},
        {"code": "E7", "text": "Not rated", "level": "plant"},
    ],
    "processes": [
        {"name": "Appliance", "function": "Blend", "processes": [
            {"name": "Drive", "level": "item", "processes": [
                {"name": "Motor", "level": "step",
                 "functions": [{"id": 1, "text": "Turn", "requirement": "900 rpm\nBoth ways"},
                               {"id": 2, "text": "Stay cool"}, {"text": "", "requirement": "Quiet"}],
                 "failure_modes": [{"code": "M1", "name": "Blade stops", "function": 1, "chains": [
                     chain("a", "E1", "E2", "E3", work_element=7, element_function=4, caused_by="M2"),
                     chain("b", "E1", "E2", "E3", work_element=7),
                     chain("c", "E1", "E2"), chain("d", "E4"), chain("e", "E7"), chain("f"),
                 ]}],
                 "processes": [
                     {"id": 7, "name": "Brush", "level": "work-element", "category": "material",
                      "functions": [{"id": 3, "text": "Conduct"}, {"id": 4, "text": "Last"}],
                      "failure_modes": [{"code": "M2", "name": "Wears", "chains": [
                          chain("g", "E5"), chain("h", "E5"), chain("i", "E7"),
                      ]}]},
                     {"name": "Fan", "level": "work-element", "function": "Cool"},
                 ]},
                {"name": "Gear", "level": "step"},
            ]},
        ]},
        {"name": "Stand", "level": "item"},
    ],
    "rounds": [
        {"number": 0,
         "agreed": [rated("E1", 9, 1), rated("E2", [2, 4], 1), rated("E4", 5, 1), rated("E6", 2, 1),
                    rated("c", 6, 2), rated("e", 4, 2), rated("h", 3, 5),
                    {"chain": "a", "criterion": "O", "value": [3, 5]}],
         "measurements": [{"chain": "b", "criterion": "cost", "value": 1.125}]},
        {"kind": "after-action", "chains": ["d"], "agreed": [rated("E4", 2, 4)]},
    ],
    "actions": [{"chain": "a", "description": text, "expected": {"O": 2}} for text in "xyzw"],
}  # fmt: skip
SEVERITIES = {"a": 9, "b": 9, "c": 6, "d": 2, "e": 4, "f": None, "g": 9, "h": 3, "i": None}


def imported(person, content):
    response = person.upload("/studies/import/", content)
    assert response.status_code == 201, response.content
    person.study = response.json()["id"]
    return [each["code"] for each in response.json()["report"]["doubts"]]


def updated(person, content):
    response = person.upload("import/", content)
    assert response.status_code == 200, response.content
    return [(x["action"], x["subject"]) for x in response.json()["changes"]]


def severities(person):
    return {x["chain"]["code"]: x["ratings"]["S"]["value"] for x in person.listed("worksheet/")}


def effects(person):
    return [(x["text"], x["level"], x["severity"], x["chains"]) for x in person.listed("effects/")]


def all_of(person):
    document = person.get("export/")
    actions = [x | {"created_at": None, "completed_at": None} for x in document["actions"]]
    values = [
        {key: (x["value"], x["typed"]) for key, x in line["ratings"].items()}
        for line in person.listed("worksheet/")
    ]
    header = {key: document.get(key) for key in HEADER}
    return header, document["processes"], document["effects"], effects(person), values, actions


def test_a_suppliers_form_goes_in_out_and_in_again_unchanged(cast):
    imported(cast.lead, form(merges=MERGES))
    before = all_of(cast.lead)
    assert (before[0], severities(cast.lead)) == (HEADER, {"1": 9, "2": 9, "3": 7, "4": 7})
    assert updated(cast.lead, form()) == []
    content = cast.lead.download(VDA)
    assert updated(cast.lead, content) == []
    assert (imported(cast.lead, content), all_of(cast.lead)) == ([], before)
    # Saved as CSV it has lost its merges and its hidden sheet.
    assert (imported(cast.lead, as_csv(content)), all_of(cast.lead)) == ([], before)


def test_an_awkward_study_comes_back_with_its_tree_effects_and_net(cast):
    cast.lead.open_study(AWKWARD)
    before, content = all_of(cast.lead), cast.lead.download(VDA)
    assert severities(cast.lead) == SEVERITIES
    assert updated(cast.lead, content) == []
    assert (imported(cast.lead, content), all_of(cast.lead)) == ([], before)
    assert updated(cast.lead, typed_over(content, ("End User: Jug leaks", 1, 10))) == [
        ("rating.typed", "E1, Severity")
    ] + [("rating.typed", f"{code}, Severity") for code in "ch"]
    assert severities(cast.lead) == SEVERITIES | {"a": 10, "b": 10, "g": 10}


def test_the_workbook_looks_like_the_standard_form(cast):
    imported(cast.lead, form())
    book = workbook(cast.lead.download(VDA))
    sheet = book["FMEA"]
    rows = [[x for x in row if x is not None] for row in sheet.values]
    assert rows[3] == ["Manufacturing Location:", "Hall 4", "PFMEA Start Date:", "2025-03-04",
                       "PFMEA ID Number:", "K-17"]  # fmt: skip
    assert [text[-7:-1] for text in rows[8][:5]] == [f"STEP {n}" for n in range(2, 7)]
    assert [(row[7].value, row[8].value) for row in sheet["11:15"]] == [
        ("Your Plant: Base is scrapped", 4),
        ("End User: Plate overheats", 9),
        ("Ship to Plant: Lot is returned", 6),
        ("Your Plant: Cord is fitted again", 2),
        ("End User: Cord works loose", 7),
    ]
    merges = {str(each) for each in sheet.merged_cells.ranges}
    assert {"B11:B15", "C11:C13", "D14:D15", "J11:J13", "K12:K13"} <= merges
    assert (sheet["R11"].value, sheet["S11"].value) == ("Add a second probe", "Scan every joint")
    assert [x.title for x in book if x.sheet_state == "visible"] == ["FMEA", "Ranking", "Scales"]


@pytest.mark.parametrize("criteria", [0, 17])
def test_it_prints_on_a3_at_seven_points_or_more(cast, criteria):
    imported(cast.lead, form())
    for number in range(criteria):
        cast.lead.ok("POST", "criteria/", {"name": f"Cost {number}"})
    book = workbook(cast.lead.download(VDA))
    sheet = book["FMEA"]
    last = sheet[sheet.print_area.rpartition(":")[2].replace("$", "")].column
    digits = sum(
        x.width * len(range(x.min, min(x.max, last) + 1)) for x in sheet.column_dimensions.values()
    )
    # Widths count digits of the default font. The widest usual stand-in's are 0.64 em.
    points = digits * 0.64 * book._fonts[0].sz
    room = (420 / 25.4 - sheet.page_margins.left - sheet.page_margins.right) * 72
    assert (sheet.page_setup.paperSize, sheet.page_setup.orientation) == (8, "landscape")
    assert last >= 29
    assert sheet["K11"].font.sz * room / points >= 7


def test_a_design_has_a_designs_words(cast):
    cast.lead.open_study(AWKWARD)
    texts = {x for row in cells_of(cast.lead.download(VDA))["FMEA"] for x in row}
    assert {"Engineering Location:", "2. Focus Element", "DFMEA AP", "Vehicle: Jug leaks"} <= texts
    assert [x for x in texts if "PFMEA" in str(x) or "Plant" in str(x)] == []


def test_edits_in_our_form_reach_the_records(cast):
    imported(cast.lead, form())
    edited = typed_over(
        cast.lead.download(VDA),
        ("End User: Plate overheats", 1, 5),
        ("End User: Cord works loose", 0, "End User: Cord comes out"),
        ("Machine: Furnace", 0, "Machine: Belt furnace"),
        ("Anchor the cord", 0, "Hold the cord\nRequirement: 60 N"),
    )
    assert {action for action, _subject in updated(cast.lead, edited)} == {
        *("process.edited", "effect.edited", "chain.edited", "rating.typed")
    }
    assert severities(cast.lead) == {"1": 6, "2": 6, "3": 7, "4": 7}
    assert [x[0] for x in effects(cast.lead) if x[3] == ["3", "4"] and x[1] == "end-user"] == [
        "Cord comes out"
    ]
    processes = {x["name"]: x for x in cast.lead.listed("processes/")}
    assert (len(processes), processes["Belt furnace"]["category"]) == (6, "machine")
    assert cast.lead.chain("1")["work_element"] == processes["Belt furnace"]["id"]
    [function] = [x for x in cast.lead.listed("functions/") if x["text"] == "Hold the cord"]
    assert function["requirement"] == "60 N"
    assert cast.lead.listed("failure-modes/")[1]["function"] == function["id"]
    assert updated(cast.lead, edited) == []


def test_rows_that_are_typed_below_our_form_are_added(cast):
    imported(cast.lead, form())
    book = workbook(cast.lead.download(VDA))
    assert book["FMEA"]["K15"].value == "Sheath is oily"
    typed = {"K16": "Jaw is worn", "M16": 3, "O16": 3}
    typed |= {
        "C17": "30 Test",
        "H17": "End User: Plate overheats",
        "I17": 9,
        "J17": "Fault is missed",
    }
    typed |= {"H18": "Ship to Plant: Line stops", "I18": 10}
    for cell, value in typed.items():
        book["FMEA"][cell] = value
    book.save(file := io.BytesIO())
    updated(cast.lead, file.getvalue())
    assert severities(cast.lead) == {"1": 9, "2": 9, "3": 7, "4": 7, "5": 7, "6": 10}
    assert ("Plate overheats", "end-user", 9, ["1", "2", "6"]) in effects(cast.lead)
    assert cast.lead.chain("5")["work_element"] == cast.lead.chain("4")["work_element"]


def test_in_a_simple_study_a_changed_severity_rates_just_its_chain(cast):
    for code in "12":
        cast.lead.edit(code, effect="Spill")
        cast.lead.type_in(code, S=5)
    edited = filled_in(cast.lead.download(VDA), {"2": {"Severity (S) of FE": 8}})
    assert updated(cast.lead, edited) == [("rating.typed", "2, Severity")]
    assert severities(cast.lead) == {"1": 5, "2": 8, "3": None}


def test_a_suppliers_later_form_rates_the_effect_and_adds_its_rows(cast):
    imported(cast.lead, form())
    further = {"issue": 5, "element": "Man: Fitter", "element function": "Turns the screw"}
    further |= {"mode": "Cord is nicked", "effect": "End User: Plate overheats", "S": 3}
    rows = [*changed({1: {"S": 10}}), further | {"cause": "Driver slips", "O": 2, "D": 2}]
    changes = updated(cast.lead, form(rows))
    assert [x for x in changes if "Severity" in x[1]] == [
        ("rating.typed", "E2, Severity"),
        ("rating.typed", "E6, Severity"),
    ]
    assert severities(cast.lead) == {"1": 10, "2": 10, "3": 7, "4": 7, "5": 3}
    [fitter] = [x for x in cast.lead.listed("processes/") if x["name"] == "Fitter"]
    assert (fitter["level"], fitter["category"], fitter["function"]) == (
        "work-element",
        "man",
        "Turns the screw",
    )
    assert cast.lead.chain("5")["work_element"] == fitter["id"]


def test_a_form_changes_no_severity_of_chains_that_it_does_not_hold(cast):
    cast.lead.edit("3", effect="Plate overheats")
    cast.lead.type_in("3", S=2)
    updated(cast.lead, form(ROWS[:3], without=["issue"]))
    assert severities(cast.lead) == {"1": None, "2": None, "3": 2, "4": 9, "5": 9}


def test_a_revision_comes_as_a_workbook_as_it_was_frozen(cast):
    imported(cast.lead, form())
    cast.lead.rank()
    cast.lead.ok("POST", "revisions/", {"acknowledge_warnings": True})
    before = all_of(cast.lead)
    updated(cast.lead, form(changed({1: {"S": 10, "cause": "Foil is torn"}})))
    content = cast.lead.download("revisions/1/report/?as=xlsx&form=aiag-vda")
    sheets = cells_of(content)
    assert sheets == cells_of(cast.lead.download(f"{VDA}&revision=1"))
    assert any(str(row[0]).startswith("Revision 1, frozen by") for row in sheets["FMEA"])
    assert [row[5] for row in sheets["Ranking"] if row[1] == "1"] == [9 * 6 * 7]
    assert b"Foil is folded" in cast.lead.download("export/?as=csv&revision=1")
    assert (imported(cast.lead, content), all_of(cast.lead)) == ([], before)


@pytest.mark.parametrize("kind", ["xlsx&form=aiag-vda", "csv", "xlsx&revision=1"])
def test_one_process_comes_alone_with_the_severities_from_above(cast, kind):
    cast.lead.open_study(AWKWARD)
    cast.lead.ok("POST", "revisions/", {"acknowledge_warnings": True})
    [brush] = [x["id"] for x in cast.lead.listed("processes/") if x["name"] == "Brush"]
    content = cast.lead.download(f"export/?as={kind}&process={brush}")
    assert "xlsx" not in kind or "Cause a" not in str(cells_of(content))
    assert updated(cast.lead, content) == []
    imported(cast.lead, content)
    assert severities(cast.lead) == {"g": 9, "h": 3, "i": None}
    names = [x["name"] for x in cast.lead.listed("processes/")]
    assert names == ["Appliance", "Drive", "Motor", "Brush"]


def test_what_cannot_be_exported_is_refused(cast):
    own = cast.lead.listed("processes/")[0]["id"]
    statuses = {
        "as=xlsx&revision=1": 404,
        "as=xlsx&revision=last": 400,
        f"as=xlsx&process={own + 999}": 404,
        f"as=pdf&process={own}": 400,
    }
    assert {x: cast.viewer.send("GET", f"export/?{x}").status_code for x in statuses} == statuses
    cast.lead.open_study(AWKWARD)
    assert cast.lead.send("GET", f"export/?as=xlsx&process={own}").status_code == 404


def test_the_other_workbook_carries_every_header_field_too(cast):
    imported(cast.lead, form())
    cast.lead.ok("PATCH", "", {"plan_stage": "pre-launch"})
    imported(cast.lead, cast.lead.download("export/?as=xlsx"))
    assert cast.lead.get("").items() >= (HEADER | {"plan_stage": "pre-launch"}).items()


@pytest.mark.parametrize("processes", [[], [{"name": ""}]])
def test_a_study_with_nothing_in_it_goes_out_and_in(cast, processes):
    cast.lead.open_study(
        AWKWARD | {"processes": processes, "effects": [], "rounds": [], "actions": []}
    )
    content = cast.lead.download(VDA)
    assert (updated(cast.lead, content), imported(cast.lead, content)) == ([], [])
    assert len(cast.lead.listed("processes/")) == len(processes)


@pytest.fixture
def supplied(cast):
    """Chains 1 and 2 have E1 to E3, at 4, 9 and 6. Chains 3 and 4 have E4 and E5, at 2 and 7."""
    cast.lead.study = cast.lead.upload("/studies/import/", form()).json()["id"]
    return cast.lead


def test_a_severity_that_is_not_the_worst_effects_goes_out_as_it_stands(supplied):
    supplied.type_in("2", S=1)
    supplied.edit("2", effects=["E1", "E2", "E3", "E4"])
    stood, exported = supplied.severities(), supplied.download(VDA)
    supplied.study = supplied.upload("/studies/import/", exported).json()["id"]
    assert supplied.severities() == stood == [9, 2, 7, 7]


def test_the_row_of_an_override_is_no_effect_even_without_the_references(supplied):
    supplied.type_in("2", S=5)
    rows = cells_of(supplied.download(VDA))["FMEA"]
    end = next(row.index("Remarks") for row in rows if "Remarks" in row) + 1
    cut_off = xlsx([["" if x is None else x for x in row[:end]] for row in rows])
    supplied.study = supplied.upload("/studies/import/", cut_off).json()["id"]
    assert "Severity given" not in str(supplied.listed("effects/"))


def test_the_suppliers_form_again_cuts_no_link_and_a_blank_lowers_nothing(supplied):
    lower, higher = (supplied.chain(code)["failure_mode"] for code in "31")
    supplied.ok("POST", f"failure-modes/{lower}/links/", {"leads_to": higher})
    stood = supplied.severities()
    assert supplied.upload("import/", form(changed({1: {"S": ""}}))).status_code == 200
    assert supplied.severities() == stood == [9] * 5


def test_a_further_line_in_an_effects_cell_is_doubted(supplied):
    text = "End User: Cord works loose"
    edited = typed_over(supplied.download(VDA), (text, 0, f"{text}\nUser gets a shock (10)"))
    assert "severity" in [x["code"] for x in supplied.upload("import/", edited).json()["doubts"]]
