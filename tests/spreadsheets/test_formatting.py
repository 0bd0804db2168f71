"""What a cell says beside its value: struck text, comments and number formats."""

from io import BytesIO

import pytest
import xlsxwriter
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

from risk.common.errors import InvalidError
from risk.files.tables.cells import Struck
from risk.files.tables.formatting import number_format
from risk.files.tables.workbooks import read_workbook
from risk.files.tables.xlsx import read_xlsx
from risk.files.tables.xlsx_formatting import Formatting
from tests.support.sheets import archive, ods_holding, parts_of, workbook, xlsx

STRUCK = {(0, 0): Struck("", ("Pore",)), (0, 1): Struck("Worn die", ("old",))}
STYLE = 'xmlns:s="urn:oasis:names:tc:opendocument:xmlns:style:1.0"'
LINKS = "xl/worksheets/_rels/sheet1.xml.rels"


def saved(book):
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def with_shared_strings():
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        sheet.write("A1", "Pore", struck)
        sheet.write_rich_string("B1", "Worn ", struck, "old", " die")
        sheet.write("C1", 10, book.add_format({"num_format": "0000"}))
        sheet.write_blank("D1", None, struck)
        sheet.write_comment("C1", "Ask the tool shop")
    return file.getvalue()


def with_openpyxl():
    book = workbook(xlsx([["Pore", "", 10]]))
    sheet = book.active
    sheet["A1"].font = Font(strike=True)
    sheet["B1"] = CellRichText("Worn ", TextBlock(InlineFont(strike=True), "old"), " die")
    sheet["C1"].number_format, sheet["C1"].font = "0000", Font(strike=False)
    sheet["C1"].comment = Comment("Ask the tool shop", "Quality")
    return saved(book)


def as_ods():
    line = '<s:text-properties s:text-line-through-style="solid"/>'
    phrase = '<s:text-properties s:text-line-through-type="single"/>'
    return ods_holding(
        f'<s:style {STYLE} s:name="T1">{phrase}</s:style>'
        f'<s:style {STYLE} s:name="ce1" s:parent-style-name="Dropped"/>'
        '<t:table t:name="Sheet"><t:table-column t:default-cell-style-name="ce1"/><t:table-row>'
        "<t:table-cell><x:p>Pore</x:p></t:table-cell>"
        '<t:table-cell><x:p>Worn <x:span x:style-name="T1">old</x:span> die</x:p></t:table-cell>'
        '<t:table-cell o:value-type="float" o:value="10">'
        "<o:annotation><x:p>Ask the tool shop</x:p></o:annotation><x:p>0010</x:p></t:table-cell>"
        "</t:table-row></t:table>",
        **{"styles.xml": f'<s:style {STYLE} s:name="Dropped">{line}</s:style>'},
    )


@pytest.mark.parametrize("made", [with_shared_strings, with_openpyxl, as_ods])
def test_struck_text_comments_and_formats_are_kept_beside_the_values(made):
    [sheet] = read_workbook(made())
    assert sheet.rows[0][:3] == ["Pore", "Worn old die", 10]
    assert (sheet.struck, sheet.shown) == (STRUCK, {(0, 2): "0010"})
    assert sheet.comments == {(0, 2): "Ask the tool shop"}


def test_an_old_binary_workbook_has_them_too():
    book = xlwt.Workbook()
    written = book.add_sheet("Sheet")
    written.write(0, 0, "Pore", xlwt.easyxf("font: struck_out on"))
    runs = ["Worn ", ("old", xlwt.easyfont("struck_out on")), (" die", xlwt.easyfont(""))]
    written.write_rich_text(0, 1, runs)
    written.write(0, 2, 10, xlwt.easyxf(num_format_str="0000"))
    [sheet] = read_workbook(saved(book))
    assert (sheet.struck, sheet.shown) == (STRUCK, {(0, 2): "0010"})


def test_a_phrase_in_a_font_of_its_own_survives_in_a_struck_cell():
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        struck, plain = book.add_format({"font_strikeout": True}), book.add_format({"bold": True})
        book.add_worksheet().write_rich_string("A1", "8 ", plain, "5", struck)
    assert read_xlsx(file.getvalue(), 100)[0].struck == {(0, 0): Struck("5", ("8",))}


def with_thread(xml):
    parts = parts_of(with_shared_strings())
    link = b'<Relationship Id="t" Type="x/threadedComment" Target="../thread.xml"/></Relationships>'
    links = parts[LINKS].replace(b"</Relationships>", link)
    return archive(parts | {LINKS: links, "xl/thread.xml": xml})


def test_a_thread_with_its_replies_replaces_the_note_that_stands_in_for_it():
    said = "".join(
        f'<threadedComment ref="C1"><text>{text}</text></threadedComment>'
        for text in ("Still so?", "Yes")
    )
    [sheet] = read_xlsx(with_thread(f'<ThreadedComments xmlns="x">{said}</ThreadedComments>'), 100)
    assert sheet.comments == {(0, 2): "Still so?\nYes"}


def test_a_comment_cannot_read_a_file_or_multiply_without_end(tmp_path):
    (private := tmp_path / "private.txt").write_text("Not for the sheet")
    multiplying = "".join(f'<!ENTITY e{n} "{f"&e{n + 1};" * 10}">' for n in range(10))
    for entities in (
        f'<!ENTITY e0 SYSTEM "{private.as_uri()}">',
        f'{multiplying}<!ENTITY e10 "x">',
    ):
        xml = f'<!DOCTYPE a [{entities}]><threadedComment ref="A1"><text>&e0;</text></threadedComment>'
        with pytest.raises(InvalidError, match=r"damaged|limit"):
            read_workbook(with_thread(xml))


def test_a_sheet_that_uses_none_of_these_is_not_gone_through_again(monkeypatch):
    book, again = workbook(with_openpyxl()), []
    book.active["B1"] = "Worn die"
    book.create_sheet("Plain").append(["A lightning strike ", 7])
    monkeypatch.setattr(Formatting, "note_in", lambda _, sheet, path: again.append(sheet.name))
    read_xlsx(saved(book), 100)
    assert again == ["Sheet"]


@pytest.mark.parametrize(
    ("code", "number", "shown"),
    [
        ("0000", 10, "0010"),
        ("00", 1234, "1234"),
        ('"OP-"000', 20, "OP-020"),
        (r"00\-000", 1020, "01-020"),
        ('"Step "General', 3, "Step 3"),
        ("0.00;[Red]-0.00", 1.1, "1.10"),
        ("0%", 0.05, "5%"),
    ],
)
def test_a_number_is_shown_as_excel_shows_it(code, number, shown):
    assert number_format(code).show(number) == shown


@pytest.mark.parametrize("code", ["General", "0", "@", "yyyy-mm-dd", "0.00E+00", "[>5]00;0", '"x"'])
def test_other_formats_are_passed_over(code):
    assert number_format(code) is None


def test_a_sheet_of_very_many_formatted_numbers_keeps_whole_columns_at_the_left(monkeypatch):
    monkeypatch.setattr("risk.files.tables.formatting.MOST_SHOWN", 5)
    book = workbook(xlsx([[10, 1, 2]] * 4))
    for row in book.active:
        for cell in row:
            cell.number_format = "000"
    assert read_xlsx(saved(book), 100)[0].shown == {(row, 0): "010" for row in range(4)}


def test_a_format_that_rounds_is_passed_over():
    book = workbook(xlsx([[10.4, 1.256]]))
    book.active["A1"].number_format, book.active["B1"].number_format = "0000", "0.00"
    assert read_xlsx(saved(book), 100)[0].shown == {}
