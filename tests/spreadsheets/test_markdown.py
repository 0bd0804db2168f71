from io import StringIO

import pytest
from django.core.management import call_command

from risk.common import limits
from risk.common.errors import InvalidError
from risk.files.tables.cells import Struck
from risk.files.tables.markdown import read_markdown
from tests.support.sheets import delimited, ratings, read

TABLE = """| Failure mode | Cause | S | O | D |
|:--|---|--:|:-:|---|
| Pore | Wet gas | 9 | 2 | 7 |
| Crack | Worn die | **8** | 3 | 2 |
"""
PAGE = f"# Welding\n\nEach failure, cause, effect, severity and control.\n\n{TABLE}\nThat is all.\n"


@pytest.mark.parametrize(
    "text",
    [
        PAGE,
        PAGE.replace("\n", "\r\n"),
        PAGE.encode("utf-16"),
        "\n".join(line.strip("|") for line in TABLE.splitlines()),
        TABLE.replace("| Crack", "\n<!--\n| Dent | Drop | 1 | 1 | 1 |\n-->\n| Crack"),
        f"| Version | Date |\n|---|---|\n| 1 | May |\n\n{TABLE}",
    ],
    ids=["prose", "windows", "utf-16", "no outer bars", "interrupted", "second table"],
)
def test_only_the_rows_of_the_table_are_chains(text):
    assert ratings(read(text)) == [(9, 2, 7), (8, 3, 2)]


def test_a_table_is_a_sheet_named_by_its_heading_and_its_rows_are_the_files_lines():
    reading = read(f"{PAGE}## Pressing\n{TABLE.replace('9', '4')}", sheet="Pressing")
    assert ratings(reading)[0] == (4, 2, 7)
    assert [chain.row + 1 for chain in reading.contents.chains] == [14, 15]


def test_markup_is_taken_off_and_arithmetic_is_not():
    cells = r"| a \| b | one<br>two | 5*3*2 | lot_no_7 | `x` &lt; 3 | Worn ~~old~~ die | R&D |"
    [sheet] = read_markdown(f"{cells}\n|---|")
    assert sheet.rows == [
        ["a | b", "one\ntwo", "5*3*2", "lot_no_7", "x < 3", "Worn old die", "R&D"]
    ]
    assert sheet.struck == {(0, 5): Struck("Worn die", ("old",))}


def test_a_table_inside_a_cell_of_a_csv_file_stays_a_text():
    text = delimited(
        [["Failure mode", "Cause", "S", "O"], ["Dent", "Gaps:\n| a | b |\n|---|---|\n", "5", "4"]]
    )
    assert ratings(read(text)) == [(5, 4)]


def test_many_tables_far_down_a_file_cannot_pass_the_limit_on_cells(monkeypatch):
    monkeypatch.setattr(limits, "SHEET_CELLS", 1000)
    with pytest.raises(InvalidError, match="limit of 1,000 cells"):
        read_markdown("a|b\n--|--\n\n" * 50)


def test_the_api_and_the_command_take_markdown(cast, tmp_path):
    made = cast.lead.upload("/studies/import/", PAGE, "welding.md").json()
    assert cast.lead.get(f"/studies/{made['id']}/chains/")["count"] == 2
    (file := tmp_path / "welding.md").write_text(PAGE)
    call_command("rank", file, "--format=csv", stdout=(printed := StringIO()))
    assert "126" in printed.getvalue().splitlines()[1]
