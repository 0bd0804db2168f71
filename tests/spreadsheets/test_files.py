"""Ways to save one table, and files that must be refused."""

import subprocess
import sys
import zipfile
from io import BytesIO

import pytest

from risk.models import Study, Upload
from tests.support.cases import ROOT
from tests.support.sheets import (
    archive,
    delimited,
    ods,
    ods_holding,
    parts_of,
    ratings,
    read,
    table,
    xls,
    xlsx,
)

ROWS = table(
    'Failure|Cause|S|O|D\nYüksek ışıma|Ağır; "eski", kalıp¶İki satır|8|3|2\nÇapak|Şişme|4|6|5'
)
PLAIN = delimited(ROWS)
SHEET = "xl/worksheets/sheet1.xml"


def with_sheet_xml(old, new):
    parts = parts_of(xlsx(ROWS))
    assert old in parts[SHEET]
    return archive(parts | {SHEET: parts[SHEET].replace(old, new)})


SAME = {
    "xlsx": xlsx(ROWS),
    "xls": xls(ROWS),
    "ods": ods(ROWS),
    "xlsm": archive(parts_of(xlsx(ROWS)) | {"xl/vbaProject.bin": b"never run"}),
    "a range far larger than the data": with_sheet_xml(b'ref="A1:E3"', b'ref="A1:XFD1048576"'),
    "a formatted blank far out": with_sheet_xml(
        b"</sheetData>", b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    ),
    **{
        name: PLAIN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1254", "cp857")
    },
    "semicolons": delimited(ROWS, ";", "\r\n").replace(";8;", ";8,0;"),
    "tabs": delimited(ROWS, "\t", "\r"),
    "declared separator": "sep=|\r\n" + delimited(ROWS, "|"),
    "padded": PLAIN.replace(',"A', ', "A').replace('",8,', '" , 8 ,'),
    "blank lines": "\n\n" + PLAIN.replace("\nÇ", "\n\n,,,,\nÇ") + "\n\x1a",
}


@pytest.mark.parametrize("kind", SAME)
def test_each_way_to_save_a_table_reads_the_same(kind):
    reading = read(SAME[kind])
    assert ratings(reading) == [(8, 3, 2), (4, 6, 5)]
    assert [(x.mode.name, x.texts["cause"]) for x in reading.contents.chains] == [
        (row[0], row[1]) for row in ROWS[1:]
    ]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Maßabweichung größer", "cp1252"), ("Pièce déformée à côté", "cp1252"), ("Pęknięcie złącza", "cp1250"),
     ("Трещина в корпусе", "cp1251"), ("焊接裂纹", "gb18030"), ("焊接裂紋", "cp950"), ("Größe", "mac_roman")],
)  # fmt: skip
def test_a_code_page_under_english_headings_is_guessed_and_that_is_said(text, encoding):
    reading = read(f"Failure,S,O\n{text},7,3\n".encode(encoding))
    assert (reading.contents.chains[0].mode.name, reading.doubts[0].code) == (text, "encoding")


def test_the_encoding_can_be_chosen():
    reading = read("Failure,S,O\nÞak,7,3\n".encode("cp1252"), encoding="cp1252")
    assert (reading.contents.chains[0].mode.name, reading.doubts) == ("Þak", [])


def bomb(megabytes):
    file = BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for name, content in parts_of(xlsx(ROWS)).items():
            with packed.open(name, "w") as part:
                part.write(content)
                for _megabyte in range(megabytes * (name == SHEET)):
                    part.write(b" " * 2**20)
    return file.getvalue()


def understated(content):
    """The archive claims that its largest part is small."""
    size = max(each.file_size for each in zipfile.ZipFile(BytesIO(content)).infolist())
    return content.replace(size.to_bytes(4, "little"), (900).to_bytes(4, "little"))


def far_out_xlsx():
    parts = parts_of(xlsx([[1]]))
    moved = parts[SHEET].replace(b'r="A1"', b'r="XFD1048576"').replace(b'r="1"', b'r="1048576"')
    return archive(parts | {SHEET: moved})


def one_text_many_times():
    parts = parts_of(xlsx([["x" * 30_000]]))
    row = b"<row>" + b'<c t="s"><v>0</v></c>' * 100 + b"</row>"
    strings = b'<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><si><t>'
    parts["xl/sharedStrings.xml"] = strings + b"x" * 30_000 + b"</t></si></sst>"
    return archive(
        parts | {SHEET: parts[SHEET].replace(b"</sheetData>", row * 1000 + b"</sheetData>")}
    )


FAR_ROW = (
    '<t:table t:name="A"><t:table-row t:number-rows-repeated="1048575"/><t:table-row>'
    '<t:table-cell t:number-columns-repeated="16383"/><t:table-cell><x:p>x</x:p></t:table-cell>'
    "</t:table-row></t:table>"
)
COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
REFUSED = {
    "empty": (lambda: b"", "is empty"),
    "blank lines": (lambda: b"\r\n,,\r\n", "is empty"),
    "empty workbook": (lambda: xlsx([]), "is empty"),
    "headings alone": (lambda: xlsx(ROWS[:1]), "no failure chain under"),
    "cut short": (lambda: xlsx(ROWS)[:900], "damaged"),
    "xls cut short": (lambda: xls(ROWS)[:1500], "damaged"),
    "broken XML": (lambda: with_sheet_xml(b"</row>", b"</r"), "damaged"),
    "password": (lambda: COMPOUND + "EncryptedPackage".encode("utf-16-le"), "password"),
    "xls password": (
        lambda: xls(ROWS).replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x00\x00"),
        "password",
    ),
    "ods password": (
        lambda: ods_holding("", **{"META-INF/manifest.xml": "<encryption-data/>"}),
        "password",
    ),
    "PDF": (lambda: b"%PDF-1.7 ...", "a PDF"),
    "picture": (lambda: b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 9, "a picture"),
    "Word": (lambda: archive({"word/document.xml": "<w/>"}), "a Word document"),
    "web page": (lambda: b"<html><table><tr><td>S", "a web page"),
    "prose": (lambda: b"Dear all,\nthe meeting has moved.\n", "No row of headings"),
    "defect log": (
        lambda: b"id,date,code,produced,defective\nA,2026-01-01,1,5,1\n",
        "a defect log",
    ),
    "open quote": (lambda: PLAIN + '"Dent,x,1,2,3\n', "Row 4 cannot be read"),
    "long text": (
        lambda: xlsx([*ROWS, ["Dent", "x" * 10_001, 1, 2, 3]]),
        "B4: This text is longer",
    ),
    "too large": (lambda: b"a,b\n" * (5 * 2**20 + 1), "limit of 20 MB"),
    "too many chains": (lambda: "Failure,S,O\n" + "x,7,2\n" * 50_001, "at most 50,000 chains"),
    "bomb": (lambda: bomb(201), "limit of 200 MB"),
    "bomb that lies": (lambda: understated(bomb(201)), "damaged"),
    "one text many times": (one_text_many_times, "time or memory"),
    "far out": (far_out_xlsx, "Sheet!XFD1048576"),
    "far out in ods": (lambda: ods_holding(FAR_ROW), "A!XFD1048576"),
    "far out in xls": (lambda: xls([*[[]] * 65535, [*[""] * 255, "x"]]), "Sheet!IV65536"),
    "far out in text": (lambda: "\n" * 10**6 + "," * 9999 + "x", "past the limit"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_a_bad_file_gets_its_own_refusal_and_writes_nothing(cast, kind):
    make, said = REFUSED[kind]
    response = cast.lead.upload("/studies/import/", make())
    assert response.status_code == 400
    assert said in response.json()["errors"][0]["message"]
    assert (Study.objects.count(), Upload.objects.count()) == (1, 0)


@pytest.mark.parametrize(
    "kind", ["bomb", "bomb that lies", "one text many times", "far out", "far out in ods"]
)
@pytest.mark.slow
def test_a_hostile_workbook_takes_little_memory(tmp_path, kind):
    (tmp_path / "a").write_bytes(REFUSED[kind][0]())
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:]);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024)"
    )
    command = [
        sys.executable,
        "-c",
        script,
        sys.executable,
        ROOT / "manage.py",
        "rank",
        tmp_path / "a",
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert REFUSED[kind][1] in done.stderr
    assert int(done.stdout) < 500
