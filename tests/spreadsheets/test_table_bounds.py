"""Where the table is: its sheet, its headings, its sides and its end. All data is invented."""

import pytest

from risk.common.errors import InvalidError
from risk.files.recognition.reading import read_worksheet
from risk.files.recognition.words.roles import ImportOptions
from risk.models import Process
from tests.spreadsheets.test_evidence import names, paths, questions, read_text
from tests.support.sheets import doubts, ratings, read, roles, rpns, table, xlsx

HEADINGS = "Step|Failure mode|Effect|Cause|Severity|Occurrence\n"
UNRATED = "Cut|Gap|Leak|Heat\nCut|Dent|Noise|Drop\nWeld|Pore|Rust|Gas\n"
RATED = "Cut|Gap|Leak|Heat|8|3\nCut|Dent|Noise|Drop|4|2\nWeld|Pore|Rust|Gas|5|6\n"
MODES = ["Gap", "Dent", "Pore"]


def book(**sheets):
    return xlsx({name: table(text) for name, text in sheets.items()})


@pytest.mark.parametrize("body", [RATED, UNRATED], ids=["rated", "unrated"])
@pytest.mark.parametrize(
    "row",
    [
        "Where|What fails|Who suffers|Why|How grave|How common",
        "Enter the step|Describe it|List each|Name the root|Rate it|Rate it",
        "The step in which the failure can arise.|The way in which the failure shows itself.|"
        "The effect on the user, and its severity.|The cause that a control could prevent.|"
        "The severity of the worst effect.|The occurrence, before any recommended action.",
    ],
    ids=["questions", "orders", "sentences"],
)
def test_a_row_that_explains_the_headings_is_neither_they_nor_a_chain(row, body):
    reading = read_text(f"{HEADINGS}{row}\n{body}")
    assert (roles(reading), names(reading)) == ("process failure_mode effect cause S O", MODES)
    assert (questions(reading), ("A2", "left_out") in doubts(reading)) == ([], True)


def test_words_over_columns_of_numbers_are_a_second_row_of_headings():
    reading = read_text(
        "Failure|S|O|D|RPN\nVika|Vakavuus|Esiintyvyys|Havaittavuus|Tulo\nGap|8|3|2|48"
    )
    assert (rpns(reading), doubts(reading)) == ([48], [("A2", "left_out")])


@pytest.mark.parametrize("place", [0, 1, 3])
def test_an_unrated_chain_full_of_trade_words_is_a_chain(place):
    rows = UNRATED.splitlines()
    rows.insert(place, "Control loop|Sensor fault|Serious harm to staff|Caused by frequent wear")
    reading = read_text("\n".join(["Item|Failure|Outcome|Origin", *rows]))
    assert (reading.layout.header.last_row, names(reading)[place]) == (0, "Sensor fault")
    assert len(names(reading)) == 4


def test_a_scale_above_the_table_does_not_lend_it_its_headings():
    scale = "Effect|Severity|Probability of failure|Occurrence|Controls|Detection\nNone|1|Rare|1|Sure|1\n"
    reading = read_text(f"{scale}\nFailure|S|O\nGap|8|3\nDent|4|2")
    assert (names(reading), rpns(reading)) == (["Gap", "Dent"], [24, 8])


def test_a_table_above_the_one_that_is_read_is_named():
    reading = read_text(f"Failure|S|O\nBurr|2|2\n\n{HEADINGS}{RATED}")
    assert (names(reading), doubts(reading)) == (MODES, [("A1", "left_out")])


@pytest.mark.parametrize(
    "below",
    [
        "\nAct now|80 to 1000\nWatch|1 to 79",
        "Act now|> 80\nWatch|< 80",
        "\nBands\nRed|RPN ≥ 100\nGreen|RPN < 100",
        "\nHigh|100|1000\nLow|1|99",
        "\n100-1000|Stop the line\n1-99|Carry on",
        "\nHigh|9\nMedium|5\nLow|2",
    ],
)
def test_bands_and_scales_below_the_table_are_left_out_and_named(below):
    reading = read_text(f"Failure|S|O|D\nGap|8|3|2\nDent|4|2|5\nPore|5|6|1\n{below}")
    assert (rpns(reading), names(reading)) == ([48, 40, 30], MODES)
    assert [x.code for x in reading.doubts] == ["left_out"] * len(
        below.split("\n")[below[0] == "\n" :]
    )


def test_chains_at_the_end_that_are_rated_in_part_or_only_numbered_stay():
    reading = read_text("No|Failure|S|O\n1|Gap|8|3\n\n2|Dent|5-7\n\n3|Pore")
    assert ratings(reading) == [(8, 3), ([5, 7], None), (None, None)]


@pytest.mark.parametrize(
    "beside",
    [
        ["Kinds of effect", "Safety", "Cost", ""],
        ["Usual causes", "Man", "Machine", "Method", "Material"],
        ["Severity|Meaning", "1|None", "9|Grave", ""],
    ],
)
def test_a_headed_list_beside_the_table_is_left_out_and_named(beside):
    rows = [*(HEADINGS + RATED).splitlines(), "|||||"]
    reading = read_text("\n".join(f"{a}||{b}" for a, b in zip(rows, beside, strict=False)))
    texts = [(x.texts["effect"], x.texts["cause"]) for x in reading.contents.chains]
    assert texts == [("Leak", "Heat"), ("Noise", "Drop"), ("Rust", "Gas")]
    assert [(x.cell[0], x.code) for x in reading.doubts] == [("H", "left_out")]


def test_an_empty_column_alone_does_not_end_the_table():
    reading = read_text(
        "Failure|Effect||S|O||Action|Owner||S|O\nGap|Leak||8|3||New die|Tools||8|1\n"
        "Dent|Noise||4|2||Pad|Stores||4|1\nPore|Rust||5|6"
    )
    assert roles(reading) == "failure_mode effect S O action owner S_after O_after"


@pytest.mark.parametrize("body", [RATED, UNRATED], ids=["rated", "unrated"])
@pytest.mark.parametrize(("name", "rows"), [("Start", 1), ("Guide", 2)])
def test_a_guide_with_a_row_or_two_is_not_the_sheet_to_read(name, rows, body):
    guide = HEADINGS + "Tea|Cold|Weak|Fur|3|2\n" * rows
    reading = read(book(**{name: guide, "Line": HEADINGS + body}))
    assert (reading.sheet.name, ("", "other_sheets") in doubts(reading)) == ("Line", True)


def test_a_sheet_that_is_named_after_a_guide_rail_is_no_guide():
    assert (
        read(book(**{"Guide rail": HEADINGS + RATED, "Car": HEADINGS + RATED * 2})).sheet.name
        == "Guide rail"
    )


def test_every_sheet_comes_in_under_its_name_and_on_one_scale():
    content = book(
        Cover="Our study",
        Example=HEADINGS + RATED,
        Pump="No|Failure|S|O\n1|Gap|2|3\n2|Dent|4|x",
        Frame="No|Step|Occurrence|Severity|Failure\n1|Weld|6|9|Pore",
        Lid="Failure|Cause\nWarp|Heat",
    )
    reading = read(content, sheet="*")
    assert paths(reading) == ["Pump", "Pump", "Frame > Weld", "Lid"]
    assert ratings(reading) == [(2, 3), (4, None), (9, 6), (None, None)]
    assert [len(x.scale.current.terms) for x in reading.contents.criteria] == [10, 10]
    assert [x.code for x in reading.contents.chains][:3] == ["Pump-1", "Pump-2", "Frame-1"]
    assert doubts(reading) == [
        ("", "other_sheets"), ("", "code"), ("Pump!D3", "not_a_number"), ("Lid!", "unrated"),
    ]  # fmt: skip
    assert "Cover, Example" in reading.doubts[0].message


def test_sheets_on_different_scales_are_not_ranked_together_unasked():
    content = book(A="Failure|S (1-4)|O\nGap|4|3", B="Failure|S (1-10)|O\nDent|9|2")
    assert questions(read(content, sheet="*")) == [("B!", "scale")]
    assert rpns(read(content, sheet="*", scale=10)) == [12, 18]


def test_a_sheet_that_lacks_a_rating_of_the_others_says_so():
    reading = read(book(A="Failure|S|O\nGap|8|3", B="Failure|S|O|D\nDent|9|2|2"), sheet="*")
    assert (rpns(reading), doubts(reading)) == ([None, 36], [("A!", "unrated")])


def test_a_mapping_follows_its_heading_from_sheet_to_sheet():
    content = book(
        A="Failure|S|O|Shift|Hint\nGap|8|3|Early|Oil", B="Shift|Failure|S|O|Hint\nLate|Dent|9|2|Ice"
    )
    reading = read(content, sheet="*", mapping={"D": "custom_choice", "B!E": "cause"})
    assert [x.choices for x in reading.contents.columns.values()] == [["Early", "Late"]]
    assert [(x.custom, x.texts["cause"]) for x in reading.contents.chains] == [
        ({"shift": "Early"}, ""),
        ({"shift": "Late"}, "Ice"),
    ]
    with pytest.raises(InvalidError, match="no single column"):
        read(content, sheet="*", mapping={"Colour": "cause"})


def test_every_sheet_at_once_goes_into_no_existing_study():
    with pytest.raises(InvalidError, match="one at a time"):
        read_worksheet(book(A=HEADINGS + RATED), "a.xlsx", ImportOptions(sheet="*"), [])


def test_a_workbook_of_several_sheets_becomes_one_study(cast):
    form = (
        "Process item|Process step|Work element|Failure Effects (FE)|S|Failure mode|Cause|O|D\n"
        "Line|Press|Operator|Scrap|8|Gap|Haste|5|2"
    )
    content = book(Left=form, Right=form, Plain="Failure|S|O|D\nDent|4|3|2")
    response = cast.lead.upload("/studies/import/", content, sheet="*")
    assert response.status_code == 201, response.content
    processes = Process.objects.filter(study=response.json()["id"])
    assert {x.name for x in processes.filter(parent=None)} == {"Left", "Right", "Plain"}
    assert [x["rpn"] for x in response.json()["report"]["rows"]] == [80, 80, 24]


@pytest.mark.parametrize("hint", ["1-10", "(1 to 5)"])
def test_a_row_that_gives_the_scales_is_no_chain(hint):
    reading = read_text(f"{HEADINGS}Station|Text|Text|Text|{hint}|{hint}\n{RATED}")
    assert (names(reading), doubts(reading)) == (MODES, [("A2", "left_out")])


def test_a_mode_with_a_limit_in_its_name_is_no_band():
    assert names(read_text("Failure|S|O\nGap|8|3\nVoltage > 5")) == ["Gap", "Voltage > 5"]


def test_a_list_beside_the_table_that_is_just_as_long_goes_into_the_notes():
    reading = read_text(
        "Failure|Effect|S|O||Kinds of effect\nGap|Leak|8|3||Safety\nDent|Noise|4|2||Cost"
    )
    assert (roles(reading), doubts(reading)) == ("failure_mode effect S O notes", [("F", "notes")])


def test_a_banner_with_a_remark_beside_it_still_names_its_process():
    reading = read_text("Failure|S|O|Remarks\nProcess: Weld|||Checked\nPore|8|3")
    assert (paths(reading), doubts(reading)) == (["Weld"], [("D2", "left_out")])


def test_a_second_table_is_found_below_a_long_list_with_no_ratings():
    reading = read_text(HEADINGS + UNRATED * 140 + "\nFailure mode|Occurrence|Severity\nBurr|2|3")
    assert (len(names(reading)), ("A423", "left_out") in doubts(reading)) == (420, True)
