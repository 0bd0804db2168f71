"""Scales and ratings in words. All data is invented."""

import pytest

from tests.support.sheets import doubts, ratings, read, table, xlsx


def levels(reading):
    return [[term.value for term in x.scale.current.terms] for x in reading.contents.criteria]


def directions(reading):
    return {each.riskier for each in reading.contents.criteria}


@pytest.mark.parametrize(
    ("headings", "options", "top", "named"),
    [
        ("S,O,D", {}, 5, [("", "scale")]),
        ("S,O,D", {"scale": 10}, 10, []),
        ("S (1-10),O (1-10),D (1-10)", {}, 10, []),
        ("Severity 1 to 4,Occurrence 1 to 4,Detection 1 to 4", {}, 4, []),
    ],
)
def test_the_size_of_the_scale(headings, options, top, named):
    reading = read(f"Failure,{headings}\nCrack,4,3,2\n", **options)
    assert (levels(reading), doubts(reading)) == ([list(range(1, top + 1))] * 3, named)


def test_uneven_scales_keep_their_numbers():
    reading = read("Hazard;Severity;Probability\nFall;40;0,5\nCut;7;6\nFire;100;0,2\n")
    assert ratings(reading) == [(40, 0.5), (7, 6), (100, 0.2)]
    assert levels(reading) == [[7, 40, 100], [0.2, 0.5, 6]]


def test_severity_and_occurrence_alone():
    for content in ("Hazard,S,O,Risk\nFall,7,3,21\n", "Hazard,S,O,D\nFall,7,3,\n"):
        assert ratings(read(content)) == [(7, 3)]


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("7,0", 7),
        (" 07 ", 7),
        ("７", 7),
        ("7 - High", 7),
        ("High (7)", 7),
        ("5–7", [5, 7]),
        ("6,5", [6, 7]),
    ],
)
def test_ways_to_write_a_rating(written, value):
    reading = read(f"Failure;S;O;D\nCrack;{written};8;2\n")
    assert (ratings(reading), doubts(reading)) == ([(value, 8, 2)], [])


def test_a_number_between_levels_takes_the_riskier_and_says_so():
    reading = read("Failure;S;O;D\nCrack;6.2;8;2\n")
    assert (ratings(reading), doubts(reading)) == ([(7, 8, 2)], [("B2", "rounded")])


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("High,low,High\nb,Medium,HIGH,Low", [(3, 1, 1), (2, 3, 3)]),
        ("Çok yüksek,Düşük,Yüksek\nb,Orta,Yüksek,Düşük", [(5, 2, 2), (3, 4, 4)]),
        ("Catastrophic,Rare,Very easy\nb,Minor,Likely,Difficult", [(5, 1, 1), (2, 4, 4)]),
    ],
)
def test_words_as_ratings_where_high_detection_is_a_low_risk(rows, expected):
    reading = read(f"Failure,Severity,Occurrence,Detection\na,{rows}\n")
    assert ratings(reading) == expected
    assert doubts(reading) == [("B", "words"), ("C", "words"), ("D", "words")]


def test_unknown_words_are_a_question_that_a_legend_or_an_option_answers():
    rows = table("Failure|Severity|Occurrence\nCrack|Nasty|3\nBurr|Meh|7")
    assert [(x.cell, x.code) for x in read(xlsx(rows)).doubts if x.blocks] == [("B", "words")]
    legend = table("Severity|\nNasty|9\nSo-so|5\nMeh|2\n|\nOccurrence|\nMeh|6\nNasty|8")
    assert ratings(read(xlsx({"FMEA": rows, "Key": legend}))) == [(9, 3), (2, 7)]
    assert ratings(read(xlsx(rows), words={"S": {"nasty": 8, "Meh": 1}})) == [(8, 3), (1, 7)]


@pytest.mark.parametrize(
    "sheets",
    [
        {"A": "Failure|Severity (1 = worst)|O\nCrack|1|7"},
        {"A": "Severity: 1 = most severe, 10 = none\nFailure|S|O\nCrack|1|7"},
        {"A": "Failure|S|O\nCrack|1 - Catastrophic|7"},
        {"A": "Failure|S|O\nCrack|1|7", "Key": "1|Catastrophic\n2|Critical"},
    ],
)
def test_a_sheet_that_says_that_1_is_worst_is_mirrored_and_that_is_said(sheets):
    content = xlsx({name: table(text) for name, text in sheets.items()})
    assert directions(read(content)) == {"lower"}
    assert [code for _cell, code in doubts(read(content))] == ["direction"]
    assert directions(read(content, worst="highest")) == {"higher"}


@pytest.mark.parametrize(
    "sheets",
    [
        {"A": "Failure|Severity (1 = none, 10 = worst)|O\nCrack|1|7"},
        {"A": "Failure|S|O\nCrack|1|7", "Key": "1|Catastrophic|10\n2|Critical|8"},
        {"A": "Priority 1 = highest\nNo|Failure|S|O\n1|Fatal fall|9|7"},
    ],
)
def test_nothing_else_mirrors_a_scale(sheets):
    assert directions(read(xlsx({name: table(text) for name, text in sheets.items()}))) == {
        "higher"
    }


def test_ratings_that_rise_after_action_raise_the_question_of_direction():
    reading = read("Failure,S,O,D,Action,S,O,D\nCrack,2,3,2,New die,6,8,7\n")
    assert ("", "direction") in doubts(reading)
