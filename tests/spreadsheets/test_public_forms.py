"""Layouts that public templates have. All data is invented, and the RPNs are worked out by hand."""

import pytest

from tests.support.sheets import delimited, doubts, ratings, read, roles, rpns, table, xlsx

HEADINGS = "Step | Failure mode | Effect | S | Cause | O | D | RPN\n"
CRACK = "Weld | Crack | Leak | 8 | Heat | 3 | 4 | 96\n"


def read_text(text):
    return read(delimited(table(text)))


def texts(reading, name):
    return [chain.texts.get(name, "") for chain in reading.contents.chains]


def places(reading):
    return [(x.mode.process.name, x.mode.name) for x in reading.contents.chains]


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Effect¶What follows if it is not corrected?", "Leak", "effect"),
        ("Effect of incorrect use", "Leak", "effect"),
        ("Actions to reduce occurrence of failure", "Cool it", "action"),
        ("What happens? | Why?", "Leak | Heat", "effect cause"),
        ("Reason | Plan de surveillance", "Heat | Gauge", "cause detection"),
        ("Cause | Reason for change", "Heat | Audit", "cause notes"),
        ("Final severity | Final occurrence", "8 | 2", "S_after O_after"),
    ],
)
def test_further_headings(headings, cells, expected):
    reading = read_text(f"Failure mode | S | O | D | {headings}\nCrack | 8 | 3 | 4 | {cells}")
    assert (roles(reading), rpns(reading)) == (f"failure_mode S O D {expected}", [96])


@pytest.mark.parametrize(
    "questions",
    [
        "What is the step? | So how can the failure arise? | And the impact, if no corrective "
        "action is taken? | | Now what is the cause?",
        "Where does it arise? | What do you see then? | Who feels it, and how? | | What set it off?",
    ],
)
def test_a_row_of_questions_is_no_heading_and_no_chain(questions):
    reading = read_text(f"{HEADINGS}{questions}\n{CRACK}")
    assert (rpns(reading), texts(reading, "effect")) == ([96], ["Leak"])


def test_a_chain_full_of_heading_words_is_not_the_header():
    reading = read_text(
        "Item | Failure mode | Local | System | Cause | Barrier | Alarm | Reply | Basis | S | O | D\n"
        "Pump | Pump failure | Impact on flow | Serious hazard | Caused by wear | Preventive care"
        " | Detected by sensor | Corrective action | Frequent failure | 8 | 3 | 4"
    )
    assert rpns(reading) == [96]


def test_qualified_letters_with_the_later_set_first():
    reading = read_text("""
        Failure mode | Post-mitigation S | Post-mitigation O | Initial S | Initial O
        Crack        | 8                 | 2                 | 8         | 5
    """)
    assert (roles(reading), rpns(reading)) == ("failure_mode S_after O_after S O", [40])


def test_likelihood_and_consequence_by_their_initials():
    assert ratings(read_text("Hazard | Cause | L | C | Risk\nFall | Ice | 3 | 5 | 15")) == [(5, 3)]


def test_a_turkish_risk_assessment():
    reading = read_text("""
        Tehlike Kaynağı | Tehlike  | Risk | Etkilenenler | O | Ş | R  | Önem Derecesi | O | Ş | R
        Raf             | Devrilme | Yara | Herkes       | 3 | 4 | 12 | 2             | 1 | 4 | 4
    """)
    assert (
        roles(reading) == "cause failure_mode effect notes O S rpn notes O_after S_after rpn_after"
    )


def test_a_fine_kinney_score_keeps_its_third_factor():
    reading = read_text("""
        Tehlike | Olasılık | Frekans | Şiddet | Risk Skoru
        Duman   | 3        | 6       | 7      | 126
        Yük     | 6        | 2       | 3      | 36
    """)
    assert (rpns(reading), doubts(reading)) == ([126, 36], [("C", "mapping")])


def test_a_sheet_with_no_column_of_modes_says_so():
    reading = read_text("Cause | Effect | S | O | D\nHeat | Leak | 8 | 3 | 4")
    assert doubts(reading) == [("", "mapping")]


def test_a_further_work_element_is_under_the_mode_above():
    reading = read_text("""
        Process step | Work element | Effect | S | Failure mode | Cause | O | D
        Press        | Operator     | Scrap  | 8 | Gap          | Haste | 5 | 2
                     | Machine      |        |   |              | Drift | 3 | 4
        Wash         | Machine      |        |   |              | Clog  | 2 | 2
    """)
    assert rpns(reading) == [80, 96, None]
    assert places(reading) == [("Press", "Gap"), ("Press", "Gap"), ("Wash", "")]
    elements = [chain.work_element.name for chain in reading.contents.chains]
    assert elements == ["Operator", "Machine", "Machine"]
    assert texts(reading, "effect") == ["Scrap", "Scrap", ""]


def test_a_mode_on_a_row_above_its_causes_is_no_chain_of_its_own():
    reading = read_text(HEADINGS + "Weld | Pore | Leak | 7\n||||Gas|2|3\n||||Wind|4|3")
    assert (rpns(reading), texts(reading, "cause")) == ([42, 84], ["Gas", "Wind"])


def test_the_vda_96_form():
    reading = read_text("""
        Fehlerfolge | B | Fehler | Ursache | Vermeidung   | A | Entdeckungsmaßnahme | E | RPZ
        Systemelement: Welle
        Funktion: Moment übertragen
        Stillstand  | 8 | Bruch  | Kerbe   | Anfangsstand
                    |   |        |         | Rechnung     | 4 | Dauerlauf           | 5 | 160
                    |   |        |         | Radius       | 2 | Prüfstand           | 3 | 48
    """)
    assert (rpns(reading), texts(reading, "cause")) == ([160, 48], ["Kerbe", "Kerbe"])
    assert reading.contents.processes[0].function == "Moment übertragen"
    assert doubts(reading) == [("D6", "same_cause")]


def test_a_severity_that_is_not_taken_from_above_is_named():
    reading = read_text(HEADINGS + CRACK + "| Pore | Rust | | Gas | 2 | 4")
    assert (rpns(reading), doubts(reading)) == ([96, None], [("D3", "blank")])


def test_a_chain_rated_in_words_does_not_end_the_table():
    reading = read_text("""
        Failure mode | Cause | Severity | Probability
        Leak         | Wear  | Minor    | Remote
        Pump failure | Dirt  | Serious  | Frequent
        Stall        | Ice   | Critical | Occasional
    """)
    assert ratings(reading) == [(2, 2), (3, 5), (4, 3)]


def test_an_unrated_chain_does_not_end_the_table():
    reading = read_text(HEADINGS + CRACK + "Test|Fan failure|Serious burn||Frequent dust\n" + CRACK)
    assert rpns(reading) == [96, None, 96]


def test_a_row_of_maxima_and_a_scale_below_the_table_are_left_out():
    reading = read_text(
        HEADINGS + CRACK + "| Max | | 8 | | 3 | 4 | 96\n\nSeverity scale\n| Grave | Unsafe | 10"
    )
    assert rpns(reading) == [96]
    assert doubts(reading) == [("B3", "left_out"), ("A5", "left_out"), ("B6", "left_out")]


def test_a_second_page_repeats_its_title_and_column_numbers():
    top = "Door line | | | Page %d of 2\n" + HEADINGS + "1|2|3|4|5|6|7|8\n"
    reading = read_text(top % 1 + CRACK + top % 2 + "||||Oil|2|4|64")
    assert (rpns(reading), doubts(reading)) == ([96, 64], [])
    assert places(reading) == [("Weld", "Crack")] * 2


def test_a_step_beside_a_wide_remark_holds_for_the_rows_below():
    rows = table(HEADINGS + CRACK + "Store | Under review\n| Rust | Stain | 3 | Damp | 2 | 2 | 12")
    reading = read(xlsx(rows, "B3:E3"))
    assert places(reading) == [("Weld", "Crack"), ("Store", "Rust")]
    assert doubts(reading) == [("B3", "left_out")]


def test_one_column_ahead_of_the_ratings_is_no_second_set():
    reading = read_text("Failure mode | POST detect | S | O | D | RPN\nCrack | 1 | 8 | 3 | 4 | 96")
    assert roles(reading) == "failure_mode notes S O D rpn"
