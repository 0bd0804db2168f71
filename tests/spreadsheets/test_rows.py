"""From rows to chains. All data is invented, and the RPNs are worked out by hand."""

from datetime import date

import pytest

from tests.support.sheets import delimited, doubts, ods, ratings, read, rpns, table, xls, xlsx

HEADINGS = "Step | Failure mode | Effect | S | Cause | O | D | RPN\n"
WORKBOOKS = pytest.mark.parametrize("build", [xlsx, xls, ods])
ALL_KINDS = pytest.mark.parametrize("build", [xlsx, xls, ods, delimited])


def sheet(body, headings=HEADINGS):
    return table(headings + body.strip("\n"))


def texts(reading, name):
    return [chain.texts.get(name, "") for chain in reading.contents.chains]


def places(reading):
    return [(x.mode.process.name, x.mode.name) for x in reading.contents.chains]


@WORKBOOKS
def test_ratings_merged_over_different_spans(build):
    rows = sheet("""
        Press | Crack | Leak  | 8 | Worn die | 3 | 2 | 48
              |       |       |   |          |   |   |
              |       |       |   | Cold bar | 5 |   | 80
              | Burr  | Cut   | 4 | Dull die | 6 | 5 | 120
              |       | Snag  | 4 |          |   |   |
    """)
    merges = "A2:A6 B2:B4 C2:C4 D2:D4 E2:E3 F2:F3 G2:G4 H2:H3 B5:B6 E5:E6 F5:F6 G5:G6 H5:H6"
    reading = read(build(rows, merges))
    assert (rpns(reading), doubts(reading)) == ([48, 80, 120, 120], [])
    assert places(reading) == [("Press", "Crack")] * 2 + [("Press", "Burr")] * 2


@ALL_KINDS
def test_a_blank_means_as_above_but_never_for_o_or_d(build):
    reading = read(build(sheet("""
        Press | Crack | Leak | 8 | Worn die | 3 | 2 |
              |       |      |   | Cold bar | 5 | 4 |
              |       |      |   | Oil      |   | 4 |
              |       |      |   | Dirt     | 5 |   |
              |       | Rust |   | Water    | 2 | 2 |
              | Burr  |      |   | Dull die | 6 | 5 |
    """)))  # fmt: skip
    assert ratings(reading) == [
        (8, 3, 2), (8, 5, 4), (8, None, 4), (8, 5, None), (None, 2, 2), (None, 6, 5),
    ]  # fmt: skip
    assert texts(reading, "effect") == ["Leak"] * 4 + ["Rust", ""]


def test_a_new_mode_takes_the_severity_above_only_if_its_rpn_or_a_ditto_mark_says_so():
    reading = read(delimited(sheet("""
        Press | Crack | Leak | 8 | Worn die | 3 | 2 | 48
              | Split |      |   | Cold bar | 5 | 4 | 160
        "     | Tear  | "    | " | Oil      | " | 1 |
              | Burr  |      |   | Dull die | 6 | 5 | 120
    """)))  # fmt: skip
    assert rpns(reading) == [48, 160, 40, None]
    assert doubts(reading) == [("H5", "rpn")]


@pytest.mark.parametrize("with_rpn", [True, False])
def test_effects_listed_apart_from_causes_give_each_cause_the_worst_severity(with_rpn):
    rows = sheet("""
        Press | Crack | Leak  | 5 | Worn die | 3 | 2 | 54
              |       | Burst | 9 |          |   |   |
              |       | Noise | 2 |          |   |   |
              |       |       |   | Cold bar | 4 | 3 | 108
    """)
    reading = read(delimited([row[: 7 + with_rpn] for row in rows]))
    assert (rpns(reading), doubts(reading)) == ([54, 108], [("C3", "joined")])
    assert texts(reading, "effect") == ["Leak\nBurst\nNoise"] * 2


def test_each_effect_keeps_its_own_severity_where_it_has_its_own_cause():
    reading = read(delimited(sheet("""
        Press | Crack | Burst | 9 | Worn die | 3 | 2 |
              |       | Noise | 2 | Cold bar | 4 | 3 |
              |       |       |   | Oil      | 1 | 3 |
    """)))  # fmt: skip
    assert rpns(reading) == [54, 24, 6]


@ALL_KINDS
def test_banner_filler_repeated_and_footer_rows(build):
    rows = sheet(f"""
        Process: Pressing
        Die  | Crack | Leak  | 8 | Worn die | 3 | 2 | 48
             |       |       |   |          |   |   | 0
             |       |       |   |          |   |   | #VALUE!
        {HEADINGS.strip()}
        Welding
        Arc  | Pore  | Break | 9 | Wet gas  | 2 | 7 | 126
             | Total |       | 17 |         | 5 | 9 | 174

        Prepared by: Quality | | | | Approved by: Plant
    """)
    reading = read(build(rows))
    assert rpns(reading) == [48, 126]
    assert [x.mode.process.parent.name for x in reading.contents.chains] == ["Pressing", "Welding"]
    assert doubts(reading) == [("B9", "left_out"), ("A11", "left_out")]


@ALL_KINDS
@pytest.mark.parametrize(
    ("cell", "code"),
    [("#REF!", "error_cell"), (date(2026, 3, 4), "date_as_rating"), ("4-Mar", "date_as_rating"),
     ("tbd", "not_a_number"), (77, "off_scale"), (0, "off_scale")],
)  # fmt: skip
def test_what_is_no_rating_is_named_and_is_never_taken_for_a_blank(build, cell, code):
    rows = sheet(
        "Press|Crack|Leak|8|Worn die|3|2|\n||||Cold bar|5|4|\n||||Oil|2|2|\n|Burr|Cut|4|Dull|6|5|"
    )
    rows[2][3] = cell
    reading = read(build(rows))
    assert (rpns(reading), doubts(reading)) == ([48, None, None, 120], [("D3", code)])
    assert "Severity (D3)" in texts(reading, "notes")[1]


def test_a_formula_that_was_saved_without_its_result_is_named():
    reading = read(xlsx(sheet("Press|Crack|Leak|8|Worn|3|2|=D2*F2*G2\n|||=D2-4|Cold|5|4|")))
    assert (rpns(reading), doubts(reading)) == ([48, None], [("D3", "error_cell")])


def test_a_wrong_rpn_is_named_and_the_ratings_count():
    reading = read(delimited(sheet("Press|Crack|Leak|8|Worn|3|2|84")))
    assert (rpns(reading), doubts(reading)) == ([48], [("H2", "rpn")])
    assert texts(reading, "notes") == ["Stated RPN: 84"]


def test_several_effect_columns_controls_class_and_unknown_columns():
    reading = read(
        "Failure,Local effect,End effect,S,Class,Cause,Prevention,O,Detection control,D,Shift\n"
        "Crack,Scrap,Leak,8,CC,Worn die,Die life,3,Dye test,2,Night\n"
    )
    assert reading.contents.chains[0].texts == {
        "effect": "Scrap\nLeak",
        "cause": "Worn die",
        "prevention": "Die life",
        "detection": "Dye test",
        "special_characteristic": "CC",
        "notes": "Shift: Night",
        "justification": "",
    }


def test_a_side_table_and_a_second_table_are_left_out_and_named():
    reading = read(xlsx(table("""
        Failure | S | O | D |  |  |
        Crack   | 8 | 3 | 2 |  |  | Top risks
                |   |   |   |  |  | Crack
        Failure | O | D | S
        Burr    | 6 | 5 | 4
    """)))  # fmt: skip
    assert (ratings(reading), doubts(reading)) == (
        [(8, 3, 2)],
        [("G", "left_out"), ("A4", "left_out")],
    )


def test_a_row_with_a_stray_separator_stops_the_import():
    reading = read("Failure,Cause,S,O,D\nCrack,Worn,8,3,2\nBurr,Gap of 1,5,4,6,5\n")
    assert [(x.cell, x.code) for x in reading.doubts if x.blocks] == [("A3", "shifted")]


ACTIONS = "Failure|S|O|D|Recommended action|Responsibility & target date|Action taken|S|O|D\n"


@pytest.mark.parametrize(
    "day",
    ["2026-03-31", "31.03.2026", "31/3/26", "3/31/2026", "31-Mar-26", "March 31, 2026",
     "31. März 2026", "31 Mart 2026", "31 de marzo de 2026", "2026年3月31日"],
)  # fmt: skip
def test_an_action_with_its_owner_and_date_in_one_cell(day):
    rows = sheet(f"Crack|8|3|2|New die|Tool shop, {day}||8|1|2\nBurr|4|6|5|None|||||", ACTIONS)
    first, second = read(xlsx(rows)).contents.chains
    action = first.actions[0]
    assert (action.description, action.owner, action.due) == (
        "New die",
        "Tool shop",
        date(2026, 3, 31),
    )
    assert (action.expected, second.actions) == ({"S": 8, "O": 1, "D": 2}, [])


def test_a_date_that_reads_in_two_ways_is_not_guessed():
    content = xlsx(sheet("Crack|8|3|2|New die|Tool shop 01/02/2026||||", ACTIONS))
    reading = read(content)
    assert (reading.contents.chains[0].actions[0].due, doubts(reading)) == (
        None,
        [("F2", "ambiguous")],
    )
    assert texts(reading, "notes") == ["Due date: 01/02/2026"]
    assert read(content, dates="day-first").contents.chains[0].actions[0].due == date(2026, 2, 1)


def test_ratings_after_action_count_as_achieved_only_when_that_is_said():
    content = xlsx(sheet("Crack|8|3|2|New die||Fitted 2026-04-02|8|1|2", ACTIONS))
    expected, achieved = (
        read(content, after=x).contents.chains[0] for x in ("expected", "achieved")
    )
    assert (expected.achieved, achieved.achieved) == ({}, {"S": 8, "O": 1, "D": 2})
    assert achieved.values == {"S": 8, "O": 3, "D": 2}
    assert achieved.actions[0].completed_on == date(2026, 4, 2)


def test_a_repeated_code_is_named_and_loses_no_chain():
    rows = "".join(f"{code},Mode {n},7,2\n" for n, code in enumerate([*range(1, 12), 11]))
    reading = read(f"ID,Failure,S,O\n{rows}")
    assert [chain.code for chain in reading.contents.chains] == [str(n) for n in range(1, 13)]
    assert doubts(reading) == [("A13", "code")]
