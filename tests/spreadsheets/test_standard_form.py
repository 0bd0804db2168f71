"""The AIAG & VDA form as suppliers fill it in. All data is invented."""

from datetime import date

import pytest

from risk.document.snapshots import Snapshot
from risk.files.recognition.as_document import as_document
from tests.support.forms import HEADER, MERGES, ROWS, changed, form, form_rows
from tests.support.sheets import delimited, doubts, ratings, read, table

RATINGS = [(9, 6, 7), (9, 2, 5), (7, 4, 3), (7, 2, 2)]
VOIDS = [("plant", "Base is scrapped", 4), ("end-user", "Plate overheats", 9)]
VOIDS += [("ship-to", "Lot is returned", 6)]
SLACK = [("plant", "Cord is fitted again", 2), ("end-user", "Cord works loose", 7)]


def effects(reading):
    return [
        [(x.level, x.text, x.value) for x in chain.effects] for chain in reading.contents.chains
    ]


def severities(reading):
    """As the study will have them, once they have been passed down."""
    return [x.now.ratings["S"].value for x in Snapshot(as_document(reading.contents)).chains]


def own_doubts(reading):
    return [each for each in doubts(reading) if each[1] != "after"]


@pytest.mark.parametrize(
    "content",
    [form(merges=MERGES), form(), delimited(form_rows(), ";"), form(german=True)],
    ids=["merged", "blank", "csv", "german"],
)
def test_the_form_reads_with_no_mapping(content):
    reading = read(content)
    chains = reading.contents.chains
    assert reading.contents.header.items() >= HEADER.items()
    assert "scope" not in reading.contents.header
    assert [(x.name, x.level, x.category, x.function) for x in reading.contents.processes] == [
        ("Base line", "item", "", "Build a base that boils water"),
        ("10 Braze heater", "step", "", "Join heater and plate"),
        ("20 Fit cord", "step", "", "Anchor the cord"),
        ("Furnace", "work-element", "machine", "Holds 610 °C"),
        ("Loader", "work-element", "man", "Lays the foil flat"),
        ("Cord", "work-element", "material", "Has a round sheath"),
    ]
    assert [(x.mode.process.name, x.mode.name, x.work_element.name) for x in chains] == [
        ("10 Braze heater", "Joint has voids", "Furnace"),
        ("10 Braze heater", "Joint has voids", "Loader"),
        ("20 Fit cord", "Clamp is slack", "Cord"),
        ("20 Fit cord", "Clamp is slack", "Cord"),
    ]
    assert chains[3].element_function == "Has a round sheath"
    assert effects(reading) == [VOIDS, VOIDS, SLACK, SLACK]
    assert (ratings(reading), severities(reading)) == (RATINGS, [9, 9, 7, 7])
    assert (chains[0].texts["special_characteristic"], chains[0].texts["notes"]) == (
        "CC",
        "Seen at launch",
    )
    shared = (date(2026, 1, 30), date(2026, 1, 22), "See report KR-12")
    assert [(x.kind, x.expected, x.due, x.completed_on, x.evidence) for x in chains[0].actions] == [
        ("prevention", {"S": 9, "O": 2}, *shared),
        ("detection", {"D": 2}, *shared),
    ]
    assert own_doubts(reading) == []


def test_a_design_form_is_known_by_its_headings_and_has_its_own_levels():
    reading = read(delimited(table("""
        Next Higher Level | Focus Element | Next Lower Level | Failure Effects (FE) | S | Failure Mode | Failure Cause | O | D
        Kettle | Lid | Material: Nylon | Next Higher Level: Lid sticks | 4 | Hinge binds | It swells | 3 | 3
               |     | Pin             | Vehicle: Test is failed       | 8 |             | It rusts  | 2 | 2
    """)))  # fmt: skip
    assert reading.contents.header["kind"] == "design"
    assert effects(reading)[0] == [("plant", "Lid sticks", 4), ("ship-to", "Test is failed", 8)]
    assert [x.work_element.name for x in reading.contents.chains] == ["Material: Nylon", "Pin"]


@pytest.mark.parametrize(
    ("cell", "severity"),
    [
        ("Your Plant: Cord is fitted again\nEnd User: Cord works loose", "2\n7"),
        ("Your Plant: Cord is fitted again; End User: Cord works loose", "2 / 7"),
        ("Your Plant:\n- Cord is fitted again (S=2)\n\nEnd User:\n- Cord works loose [7]", ""),
        ("Your plant (2): Cord is fitted again\nEnd user (7): Cord works\nloose", 7),
        ("Eigenes Werk: Cord is fitted again (B: 2); Endnutzer: Cord works loose", 7),
    ],
)
def test_effects_in_one_cell_keep_their_own_numbers(cell, severity):
    reading = read(form(changed({3: {"effect": cell, "S": severity}})))
    assert (effects(reading)[2:], ratings(reading)) == ([SLACK, SLACK], RATINGS)
    assert own_doubts(reading) == []


@pytest.mark.parametrize(
    "column",
    ["issue", "item", "element", "function", "prevention", "detection", "AP", "class", "owner"],
)
def test_a_missing_column_shifts_nothing(column):
    reading = read(form(without=[column]))
    assert (ratings(reading), effects(reading)) == (RATINGS, [VOIDS, VOIDS, SLACK, SLACK])
    first = reading.contents.chains[0]
    assert [x.description for x in first.actions] == ["Add a second probe", "Scan every joint"]
    assert first.mode.process.name == "10 Braze heater"


def test_with_no_column_for_severity_the_one_after_action_is_not_taken():
    numbered = {n: {"effect": f"{x['effect']} ({x['S']})"} for n, x in enumerate(ROWS[:3])}
    reading = read(form(changed(numbered), without=["S"]))
    assert (ratings(reading), effects(reading)) == (RATINGS, [VOIDS, VOIDS, SLACK, SLACK])
    assert severities(read(form(without=["S"]))) == [None, None, 7, 7]


def test_one_severity_for_several_effects_is_the_chains_and_rates_none_of_them():
    reading = read(form(changed({3: {"effect": "Cord is fitted again\nCord works loose"}})))
    assert [x[2] for x in effects(reading)[2]] == [None, None]
    assert (severities(reading), own_doubts(reading)) == ([9, 9, 7, 7], [("H11", "severity")])


def test_a_severity_above_those_in_its_cell_counts_and_is_named():
    reading = read(form(changed({3: {"S": 8}})))
    assert effects(reading)[2] == SLACK
    assert (severities(reading), own_doubts(reading)) == ([9, 9, 8, 8], [("I11", "severity")])


def test_one_text_with_two_severities_changes_no_chain():
    reading = read(form(changed({3: {"effect": "End User: Plate overheats"}})))
    assert (severities(reading), own_doubts(reading)) == ([9, 9, 7, 7], [("I11", "effect")])


def test_one_text_at_two_levels_of_a_mode_is_two_effects():
    reading = read(form(changed({2: {"effect": "Ship to Plant: Base is scrapped"}})))
    assert effects(reading)[0][2] == ("ship-to", "Ship to Plant: Base is scrapped", 6)
    assert severities(reading) == [9, 9, 7, 7]


def test_an_effect_that_two_modes_share_is_one_record():
    chains = read(
        form(changed({3: {"effect": "End User: Plate overheats", "S": 9}}))
    ).contents.chains
    assert chains[2].effects == [chains[0].effects[1]]


@pytest.mark.parametrize("unreadable", ["#REF!", 19, date(2026, 9, 1)])
def test_a_severity_that_cannot_be_read_is_not_replaced_by_a_milder_one(unreadable):
    reading = read(form(changed({1: {"S": unreadable}})))
    assert severities(reading) == [None, None, 7, 7]
    assert [cell for cell, _code in own_doubts(reading)] == ["I9"]


def test_a_stated_priority_that_disagrees_is_named():
    reading = read(form(changed({0: {"AP": "M", "AP after": "High"}})))
    assert own_doubts(reading) == [("P8", "priority"), ("AC8", "priority")]
    assert "is M, but S 9, O 6 and D 7 give H" in reading.doubts[1].message


def test_an_effect_on_the_last_row_is_no_footer():
    reading = read(form([*ROWS, {"effect": "Ship to Plant: Shipment is held (8)"}]))
    assert severities(reading) == [9, 9, 8, 8]


def test_a_row_for_every_pair_of_effect_and_cause_makes_each_cause_one_chain():
    rows = [
        {
            "step": "Wash",
            "mode": "Film stays",
            "effect": effect,
            "S": s,
            "cause": cause,
            "O": o,
            "D": 2,
        }
        for effect, s in (("Paint lifts", 5), ("Rust", 8))
        for cause, o in (("Bath is cold", 3), ("Bath is old", 4))
    ]
    assert ratings(read(form(rows))) == [(8, 3, 2), (8, 4, 2)]


def test_a_mode_that_is_written_out_again_with_a_milder_effect_is_named():
    reading = read(form(changed({1: {"mode": "Joint has voids"}}), without=["AP"]))
    assert (ratings(reading), own_doubts(reading)) == (RATINGS, [("I8", "severity")])


def test_a_new_mode_with_no_effect_takes_none_from_above():
    reading = read(form(changed({4: {"mode": "Cord is nicked"}})))
    assert (severities(reading), own_doubts(reading)) == ([9, 9, 7, None], [("I12", "blank")])


def test_a_day_in_the_header_that_reads_in_two_ways_is_not_guessed():
    rows = form_rows()
    rows[2][3] = "03/04/2025"
    reading = read(delimited(rows))
    assert ("D3", "ambiguous") in doubts(reading)
    assert "started_on" not in reading.contents.header
    assert read(delimited(rows), dates="month-first").contents.header["started_on"] == "2025-03-04"


def test_a_column_of_effects_for_each_level_has_its_own_severity():
    reading = read(delimited(table("""
        Step | Effect: Your Plant | S | Effect: End User | S | Failure Mode | Cause | O | D | AP
        Dry  | Rework             | 3 | Coat peels       | 8 | Stays wet    | Fan   | 4 | 2 | M
             |                    |   | Stain            | 2 | Runs         | Drip  | 2 | 2 | L
    """)))  # fmt: skip
    assert effects(reading) == [
        [("plant", "Rework", 3), ("end-user", "Coat peels", 8)],
        [("end-user", "Stain", 2)],
    ]
    assert (ratings(reading), doubts(reading)) == ([(8, 4, 2), (2, 2, 2)], [])


def test_a_function_of_an_item_with_no_name_is_kept_as_a_note():
    notes = read(form(changed({0: {"item": ""}}))).contents.chains[0].texts["notes"]
    assert "Function of the item: Build a base that boils water" in notes


def test_a_row_of_hints_under_the_headings_is_no_chain():
    reading = read(form([{"issue": "-", "S": "points", "O": "points", "D": "points"}, *ROWS]))
    assert (ratings(reading), own_doubts(reading)) == (RATINGS, [("A8", "left_out")])
    assert len(reading.contents.processes) == 6


def test_columns_in_another_order_are_named():
    rows = [row[::-1] for row in form_rows()[6:]]
    assert "mapping" in [code for _cell, code in doubts(read(delimited(rows)))]


@pytest.mark.parametrize(
    ("written", "stated"),
    [
        ("Cord works loose S=7; Cord is fitted again S=2", ""),
        ("Cord works loose S=7, Cord is fitted again S=2", ""),
        ("Cord works loose (7) Cord is fitted again (2)", ""),
        ("1. Cord works loose (7) 2. Cord is fitted again (2)", ""),
        ("End User (7): Cord works loose\ncord is fitted again (2)", ""),
        ("Cord works loose\nCord is fitted again", "7,2"),
    ],
)
def test_each_of_several_effects_keeps_its_own_number(written, stated):
    reading = read(form(changed({3: {"effect": written, "S": stated}})))
    assert [(text.lower(), s) for _level, text, s in effects(reading)[2]] == [
        ("cord works loose", 7),
        ("cord is fitted again", 2),
    ]


def test_abbreviated_headings_under_the_band_are_the_form():
    reading = read(delimited(table("""
        Structure Analysis | Failure Analysis | | | | Risk Analysis |
        Process Step | FE | S | FM | FC | O | D
        Braze | Base is scrapped | 4 | Joint has voids | Furnace runs cold | 6 | 7
        | Plate overheats | 9 | | Foil is folded | 2 | 5
    """)))  # fmt: skip
    assert ratings(reading) == RATINGS[:2]


def test_a_form_without_its_effects_says_that_it_is_read_row_by_row():
    assert "mapping" in [each[1] for each in doubts(read(form(without=["effect"])))]


def test_causes_under_no_mode_are_doubted():
    rows = changed({0: {"mode": "", "AP": ""}, 1: {"mode": "Joint has voids"}})
    assert "blank" in [each[1] for each in doubts(read(form(rows)))]
