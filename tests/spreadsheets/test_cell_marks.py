"""Struck text, comments and number formats. All data is invented."""

import io

from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

from tests.spreadsheets.test_evidence import names, paths
from tests.support.sheets import doubts, ratings, read, roles, table, workbook, xlsx

ROWS = table("""
Step | Failure mode | Effect | S | Cause | O | Action
Cut  | Gap          | Leak   | 8 | Heat  | 3 | Cool it
Weld | Pore         | Rust   | 5 | Gas   | 6 | Dry it
     |              |        |   | Wind  | 2 |
     | Spatter      | Burn   | 4 | Amps  | 7 |
""")


def marked(struck="", merges="", rows=ROWS, **changes):
    book, file = workbook(xlsx(rows, merges)), io.BytesIO()
    for span in struck.split():
        for row in book.active[span if ":" in span else f"{span}:{span}"]:
            for cell in row:
                cell.font = Font(strike=True)
    for name, values in changes.items():
        for place, value in values.items():
            setattr(book.active[place], name, value)
    book.save(file)
    return read(file.getvalue())


def causes(reading):
    return [chain.texts["cause"] for chain in reading.contents.chains]


def test_a_struck_row_is_left_out_but_the_blanks_below_still_mean_its_step_and_mode():
    for merges in ("", "A3:A5"):
        reading = marked("A3:G3", merges)
        assert (paths(reading), names(reading)) == (
            ["Cut", "Weld", "Weld"],
            ["Gap", "Pore", "Spatter"],
        )
        assert (ratings(reading), doubts(reading)) == ([(8, 3), (5, 2), (4, 7)], [("A3", "struck")])


def test_a_new_mode_takes_no_severity_from_a_struck_row():
    rows = [*ROWS[:3], ["", "Spatter", "", "", "Amps", 7]]
    reading = marked("A3:G3", rows=rows)
    assert (paths(reading), ratings(reading)) == (["Cut", "Weld"], [(8, 3), (None, 7)])


def test_a_struck_cause_takes_its_chain_along_and_a_struck_mode_all_of_its_chains():
    assert causes(marked("E3")) == ["Heat", "Wind", "Amps"]
    for merges in ("", "B3:B4"):
        reading = marked("B3", merges)
        assert (causes(reading), paths(reading)) == (["Heat", "Amps"], ["Cut", "Weld"])
        assert doubts(reading) == [("B3", "struck"), ("E4", "struck")]


def test_another_struck_cell_is_a_blank_but_a_step_keeps_its_name():
    reading = marked("G2 F3 A3")
    assert [len(chain.actions) for chain in reading.contents.chains] == [0, 1, 0, 0]
    assert (ratings(reading)[1], paths(reading)[1]) == ((5, None), "Weld")
    assert doubts(reading) == [("G2", "struck"), ("A3", "struck"), ("F3", "struck")]


def test_a_struck_phrase_or_number_gives_way_to_the_rest_of_its_cell():
    def corrected(old, new):
        return CellRichText(TextBlock(InlineFont(strike=True), old), f" {new}")

    reading = marked(value={"E2": corrected("Heat", "Cold"), "D2": corrected("8", "6")})
    assert (causes(reading)[0], ratings(reading)[0]) == ("Cold", (6, 3))
    assert doubts(reading) == [("D2", "struck"), ("E2", "struck")]
    assert "“Heat”" in reading.doubts[1].message


def test_a_struck_heading_takes_its_column_along():
    reading = marked("G1")
    assert (roles(reading).split()[-1], doubts(reading)) == ("ignore", [("G", "left_out")])


def test_on_the_form_a_struck_cause_leaves_the_effect_in_its_row():
    rows = table("""
        Process step | Failure Effects (FE) | S | Failure mode | Cause | O | D
        Press        | Noise                | 3 | Gap          | Haste | 5 | 2
                     | Injury               | 9 |              | Drift | 3 | 4
    """)
    reading = marked("E3:G3", rows=rows)
    assert (ratings(reading), doubts(reading)) == ([(9, 5, 2)], [("E3", "struck")])


def test_a_comment_goes_into_the_notes_of_its_chain_and_one_of_no_chain_is_named():
    texts = {"D1": "From the handbook", "F4": "Only outdoors", "G5": "Ask the supplier"}
    reading = marked(comment={cell: Comment(text, "") for cell, text in texts.items()})
    assert [chain.texts["notes"] for chain in reading.contents.chains] == [
        "", "", "Comment on O: Only outdoors", "Comment on Action: Ask the supplier",
    ]  # fmt: skip
    assert doubts(reading) == [(cell, "comment") for cell in texts]


def test_codes_and_steps_are_read_as_their_formats_show_them_and_ratings_as_numbers():
    rows = table("ID|Op no|Step|Failure|S|O\n1.1|10|Cut|Gap|8|3\n1.2|20|Weld|Pore|5|6")
    formats = {"A2": "0.00", "A3": "0.00", "B2": "0000", "B3": "0000", "E2": '"S"00'}
    reading = marked(rows=rows, number_format=formats)
    assert [chain.code for chain in reading.contents.chains] == ["1.10", "1.20"]
    assert (paths(reading), ratings(reading)) == (["0010 Cut", "0020 Weld"], [(8, 3), (5, 6)])
