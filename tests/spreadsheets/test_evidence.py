"""Headings weighed with their cells, their arithmetic and their legends. All data is invented."""

import pytest

from tests.support.sheets import delimited, doubts, ratings, read, roles, rpns, table


def read_text(text, **options):
    return read(delimited(table(text)), **options)


def questions(reading):
    return [(x.cell, x.code) for x in reading.doubts if x.blocks]


def names(reading):
    return [chain.mode.name for chain in reading.contents.chains]


def paths(reading):
    def path(process):
        return f"{path(process.parent)} > {process.name}" if process.parent else process.name

    return [path(chain.mode.process) for chain in reading.contents.chains]


@pytest.mark.parametrize(
    "headings",
    ["Failure category|Failure", "Fehlergruppe|Fehler", "Defect type|Defect description",
     "Failure mode category|Potential failure", "Risk family|Risk"],
)  # fmt: skip
def test_a_column_that_sorts_the_failures_does_not_name_them(headings):
    reading = read_text(f"{headings}|S|O\nForm|Crack|8|3\nForm|Burr|4|6\nFinish|Rust|7|2")
    assert (names(reading), questions(reading)) == (["Crack", "Burr", "Rust"], [])
    assert ("A", "notes") in doubts(reading)


@pytest.mark.parametrize(
    ("headings", "first"),
    [
        ("Step|Symptom", "Press"),
        ("Step|Observation", "Press"),
        ("Failure category|Finding", "Form"),
        ("Risk|Finding", "High"),
    ],
)
def test_with_no_sure_column_of_modes_it_asks_and_either_answer_will_do(headings, first):
    text = f"{headings}|Cause|S|O\n{first}|Crack|Heat|8|3\n{first}|Burr|Wear|4|6"
    assert questions(read_text(text)) == [("B", "mapping")]
    answered = read_text(text, mapping={"B": "failure_mode"})
    assert (names(answered), questions(answered)) == (["Crack", "Burr"], [])
    assert questions(read_text(text, mapping={"B": "notes"})) == []


def test_two_columns_that_are_equally_like_the_modes_are_a_question():
    text = "Problem|Issue|S|O\nSplit|Crack|8|3\nEdge|Burr|4|6"
    assert questions(read_text(text)) == [("A", "mapping")]
    assert names(read_text(text, mapping={"B": "failure_mode"})) == ["Crack", "Burr"]


@pytest.mark.parametrize("numbered", ["{}. {}", "{}) {}", "{}0 {}", "{} - {}"])
def test_numbered_names_are_names(numbered):
    rows = [
        ("Press", "Crack", "Leak", "Heat", "Dye test"),
        ("Weld", "Pore", "Rust", "Gas", "X-ray"),
    ]
    rows = [[numbered.format(n, x) for x in row] for n, row in enumerate(rows, start=1)]
    headings = ["Step", "Failure", "Effect", "Cause", "Detection control", "S", "O"]
    reading = read(delimited([headings, *([*row, 8, 3] for row in rows)]))
    assert roles(reading) == "process failure_mode effect cause detection S O"
    assert (paths(reading), names(reading)) == tuple([row[n] for row in rows] for n in (0, 1))


def test_a_number_with_its_word_is_still_a_rating():
    reading = read_text("Risk|Impact|Likelihood\nFall|4. Major|2. Unlikely\nCut|2. Minor|4. Likely")
    assert ratings(reading) == [(4, 2), (2, 4)]


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Subsystem|Component", "Pump|{}", "Pump > {}"),
        ("Component|Assembly", "{}|Pump", "Pump > {}"),
        ("System|Subsystem|Component", "Rig|Pump|{}", "Rig > Pump > {}"),
        ("Process|Sub-process", "Fit|{}", "Fit > {}"),
        ("Process step|Machine", "Fit|{}", "Fit > {}"),
        ("Module|Part name", "Pump|{}", "Pump > {}"),
        ("Baugruppe|Bauteil", "Pumpe|{}", "Pumpe > {}"),
        ("Device", "{}", "{}"),
        ("Asset name", "{}", "{}"),
    ],
)
def test_components_and_devices_are_structure(headings, cells, expected):
    rows = "".join(f"\n{cells.format(part)}|Worn|8|3" for part in ("Seal", "Shaft"))
    reading = read_text(f"{headings}|Failure mode|S|O{rows}")
    assert (paths(reading), doubts(reading)) == (
        [expected.format(x) for x in ("Seal", "Shaft")],
        [],
    )


def test_a_function_goes_with_the_component_beside_it():
    reading = read_text(
        "System|Subsystem|Part|Function|Failure|S|O\nRig|Pump|Seal|Hold oil|Worn|8|3"
    )
    assert [x.function for x in reading.contents.processes] == ["", "", "Hold oil"]


def test_a_description_of_a_step_is_no_further_level():
    reading = read_text("Process|Process description|Failure|S|O\nFit|By hand|Gap|8|3")
    assert (paths(reading), doubts(reading)) == (["Fit"], [("B", "notes")])


def test_an_unknown_column_that_groups_the_rows_is_taken_as_their_process_and_that_is_said():
    reading = read_text("Bay|Failure|S|O\nNorth|Gap|8|3\nNorth|Dent|4|2\nSouth|Gap|5|5")
    assert (paths(reading), doubts(reading)) == (["North", "North", "South"], [("A", "mapping")])


def test_numbers_that_do_not_keep_step_with_the_steps_are_no_part_of_their_names():
    reading = read_text("No|Step|Failure|S|O\n1|Cut|Gap|8|3\n|Bend|Dent|4|2\n2|Weld|Pore|5|5")
    assert (paths(reading), doubts(reading)) == (["Cut", "Bend", "Weld"], [("A", "notes")])


@pytest.mark.parametrize(
    "text",
    [
        "Row|Failure|Cause\n1|Gap|Heat\n2|Dent|Drop\n3|Pore|Gas",
        "Pos.|Failure|Cause\n10|Gap|Heat\n20|Dent|Drop\n30|Pore|Gas",
        "Failure|Cause|Entry\nGap|Heat|1\nDent|Drop|2\nPore|Gas|3",
        "Failure|Cause|Part number\nGap|Heat|4711\nDent|Drop|815\nPore|Gas|815",
        "Failure|Severity|Occurrence|Detection\nGap|later|later|later\nDent|later|later|later\nPore",
        "Failure|S|O|D\nGap|not yet rated|not yet rated|not yet rated\nDent|TBC||\nPore|open|?|-",
        "Failure|Cause|Detection\nGap|Heat|Gauge\nDent|Drop|By eye\nPore|Gas|X-ray",
        "Failure|Severity|Occurrence|Detection\nGap|||Gauge\nDent|||By eye\nPore|||X-ray",
        "Step|Failure mode|S|O|D\nCut\n\nBend|Gap\n|Dent\n\nWeld|Pore",
        "ID|Failure mode|S|O|D\n1\n2|Gap\n3\n4|Dent\n5|Pore\n6",
    ],
)
def test_a_sheet_with_no_ratings_yet_comes_in_unrated_on_the_classic_criteria(text):
    reading = read_text(text)
    assert (names(reading), questions(reading)) == (["Gap", "Dent", "Pore"], [])
    assert [each.key for each in reading.contents.criteria] == ["S", "O", "D"]
    assert ratings(reading) == [(None, None, None)] * 3


def test_a_serial_number_is_no_criterion_beside_measurements():
    reading = read_text("Line|Defect|Cost\n1|Gap|40\n2|Dent|7\n3|Pore|12")
    assert ratings(reading) == [(40,), (7,), (12,)]


@pytest.mark.parametrize(
    ("headings", "guessed"),
    [("Severity|Odds|Risk", "C"), ("Pain|Likelihood|RPN", "B"), ("Severity|Odds|Total", "C")],
)
def test_a_score_that_is_a_product_of_two_tells_the_unknown_factor(headings, guessed):
    reading = read_text(f"Failure|{headings}\nGap|8|3|24\nDent|4|2|8\nPore|5|6|30")
    assert (ratings(reading), doubts(reading)) == ([(8, 3), (4, 2), (5, 6)], [(guessed, "mapping")])


def test_two_unknown_factors_of_a_risk_are_a_question_but_those_of_a_cost_are_not():
    rows = "\nGap|8|3|24\nDent|4|2|8\nPore|5|6|30"
    assert questions(read_text(f"Failure|Pain|Odds|Risk{rows}")) == [
        ("B", "mapping"),
        ("C", "mapping"),
    ]
    assert questions(read_text(f"Failure|Pieces|Price|Cost{rows}")) == []


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("Smoke detectors", [24, 8]),
        ("Hours to detect", [24, 8]),
        ("Detection rating", [48, 40]),
        ("D", [48, 40]),
    ],
)
def test_a_risk_of_s_times_o_denies_only_a_doubtful_detection(heading, expected):
    text = f"Failure|S|O|Risk|{heading}\nGap|8|3|24|2\nDent|4|2|8|5"
    reading = read_text(text)
    assert (rpns(reading), len(reading.doubts) > 0) == (expected, True)
    assert rpns(read_text(text, mapping={"E": "D"})) == [48, 40]


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("", "\n\nX|Probability of the fault\nY|Severity of the harm"),
        ("", "\nLegend\nX:|How often it happens\nY:|How bad it is"),
        ("X = probability, Y = severity\n", ""),
        ("", "\n\nX: likelihood\nY: severity"),
    ],
)
def test_a_legend_says_what_a_symbol_stands_for(above, below):
    reading = read_text(
        f"{above}Step|Failure|Cause|X|Y\nCut|Gap|Heat|3|8\nCut|Dent|Drop|2|4{below}"
    )
    assert ratings(reading) == [(8, 3), (4, 2)]
    assert {("D", "mapping"), ("E", "mapping")} <= set(doubts(reading))


def test_a_legend_outranks_the_usual_meaning_of_a_letter():
    reading = read_text("D = severity; S = detection\nFailure|D|O|S\nGap|8|3|2")
    assert ratings(reading) == [(8, 3, 2)]


@pytest.mark.parametrize("heading", ["Risk reduction", "Risikobehandlung", "Risikominderung"])
def test_what_reduces_a_risk_is_an_action(heading):
    assert (
        roles(read_text(f"Hazard|S|O|{heading}\nFall|8|3|Fit a rail")) == "failure_mode S O action"
    )


def test_an_unknown_word_on_risk_after_the_ratings_is_no_effect():
    assert roles(read_text("Gefahr|B|A|Risikoträger\nSturz|8|3|Werk")) == "failure_mode S O notes"


@pytest.mark.parametrize(
    ("effects", "cell", "rpn", "expected"),
    [
        ("Noise¶Leak", "4¶9", "54", 54),
        ("Noise¶Leak", "9¶4", "", 54),
        ("Noise; leak", "4 / 9", "", 54),
        ("Leak", "4/9", "54", 54),
        ("Leak", "3/10", "18", None),
    ],
)
def test_of_several_severities_in_a_cell_the_worst_counts(effects, cell, rpn, expected):
    reading = read_text(f"Failure|Effect|S|O|D|RPN\nGap|{effects}|{cell}|3|2|{rpn}")
    assert (rpns(reading), "C2" in dict(doubts(reading))) == ([expected], True)


RATED = "Failure|Cause|S|O|D\nGap|Heat|1|2|3\nDent|Drop|4|5|2\n"


@pytest.mark.parametrize(
    "text",
    [
        RATED + "\nScale\n1|Very high\n3|Medium\n5|Very low",
        RATED + "\n|Severity\n|Low|5\n|Medium|3\n|High|1",
        RATED + "\n1 = High\n2 = Medium\n3 = Low",
        "Ratings: 1 = very high, 5 = very low\n" + RATED,
        RATED + "\nBewertung\n1|sehr hoch\n5|sehr gering",
        RATED + "Gap|Oil|2|2|2\n" * 200 + "\nOccurrence\n1|Frequent\n5|Improbable",
    ],
    ids=range(6),
)
def test_a_legend_on_which_1_is_high_is_a_question_that_either_answer_settles(text):
    assert [code for _cell, code in questions(read_text(text))] == ["direction"]
    for worst, riskier in (("lowest", "lower"), ("highest", "higher")):
        reading = read_text(text, worst=worst)
        assert (questions(reading), reading.contents.criteria[0].riskier) == ([], riskier)
        assert set(names(reading)) == {"Gap", "Dent"}


@pytest.mark.parametrize(
    "legend",
    [
        "Detection\n1|Very high\n5|Very low",
        "Priority\n1|High\n3|Low",
        "Scale\n1|Very low\n5|Very high",
        "Severity scale\n1|Low\n5|High\n\nChance of finding it\n1|High\n5|Low",
    ],
)
def test_the_usual_legends_raise_no_question(legend):
    assert questions(read_text(f"{RATED}\n{legend}")) == []


def test_ratings_that_all_rise_after_action_are_a_question():
    text = "Failure|S|O|D|Action|S|O|D\nCrack|2|3|2|New die|6|8|7"
    assert questions(read_text(text)) == [("", "direction")]
    assert questions(read_text(text, worst="lowest")) == []


def test_a_scale_whose_best_is_at_the_top_is_a_question():
    assert questions(read_text(RATED + "\nNote: 10 = best, 1 = poor")) == [("A5", "direction")]


@pytest.mark.parametrize(
    ("heading", "legend", "cell"),
    [
        ("Detectability (10 = always detected, 1 = never)", "", "D1"),
        ("D", "Detection scale\n1|Cannot be detected\n10|Almost certain", "A6"),
        ("D", "Detection: 1 = hard to detect, 10 = easy to detect", "A5"),
        ("Detection (1 = always detected, 10 = never)", "", ""),
        ("Non-detection (1 = never, 10 = always)", "", ""),
        ("D", "Detection: 1 = impossible to miss, 10 = certain not to be detected", ""),
        ("D", "Occurrence scale\n1|Never\n10|Always", ""),
    ],
)
def test_detection_alone_running_the_other_way_is_a_question(heading, legend, cell):
    text = f"Failure|S|O|{heading}\nGap|8|3|9\nDent|4|2|2\n\n{legend}"
    assert questions(read_text(text)) == ([(cell, "direction")] if cell else [])
    answered = read_text(text, worst="highest")
    assert (questions(answered), rpns(answered)) == ([], [216, 16])


@pytest.mark.parametrize(
    ("start", "cell"),
    [
        ("Example|Fill|Empty", "A2"),
        ("1|Example: Fill|Empty", "B2"),
        ("1|Fill|e.g. Empty", "C2"),
        ("1|Sample|Example label left on", ""),
    ],
)
def test_a_row_that_is_marked_as_an_example_is_named(start, cell):
    reading = read_text(f"ID|Step|Failure|S|O\n{start}|8|5\n2|Cut|Burr|4|2")
    assert [x for x, code in doubts(reading) if code == "example"] == ([cell] if cell else [])
    assert rpns(reading) == [40, 8]


def test_a_lone_step_that_is_taken_as_a_heading_over_others_is_named():
    reading = read_text("Step|Failure|S|O\nCut|Burr|8|3\nPaint\nPack|Dent|4|2")
    assert (paths(reading), doubts(reading)) == (["Cut", "Paint > Pack"], [("A3", "banner")])
    assert doubts(read_text("Step|Failure|S|O\nCut|Burr|8|3\nPaint\n|Run|4|2")) == []


@pytest.mark.parametrize("again", ["Press.", "Ｐｒｅｓｓ"])
def test_a_step_that_is_only_spelt_otherwise_is_the_same_step_and_that_is_said(again):
    reading = read_text(f"Step|Failure|S|O\nPress|Gap|8|3\n{again}|Dent|4|2")
    assert (paths(reading), doubts(reading)) == (["Press", "Press"], [("A3", "joined")])


def test_chains_without_a_mode_are_named():
    reading = read_text("ID|Step|Failure|Cause|S|O\nA|Cut|Gap|Heat|8|3\nB|Weld||Gas|4|2")
    assert (names(reading), doubts(reading)) == (["Gap", ""], [("C3", "blank")])


def test_the_only_text_beside_codes_and_ratings_names_the_modes_and_that_is_said():
    reading = read_text("Code|Name|S|O\nA|Gap|8|3\nB|Dent|4|2")
    assert (names(reading), doubts(reading)) == (["Gap", "Dent"], [("B", "mapping")])


def test_the_columns_may_run_from_right_to_left():
    reading = read_text(
        "Mitigation|O|S|Failure|Component|Subsystem\nOil|3|8|Worn|Seal|Pump\n|2|4|Worn|Shaft|Pump"
    )
    assert roles(reading) == "action O S failure_mode process item"
