from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl.styles import Font

from tests.support.cases import case
from tests.support.invented import DEFECTS, DEFECTS_CSV
from tests.support.ranking import ranked
from tests.support.sheets import ods, typed_cells, workbook, xlsx

KEYS = ("rate", "stage", "count", "scrap_labour", "scrap_material", "rework")
# By hand: 100 × (10 + 20) / (1000 + 500), (1 + 16) / 2, two records, and the sums.
CHAIN_1 = [2, 8.5, 2, 1250.5, 300, 40]


def measurements(cast):
    lines = cast.lead.listed("worksheet/")
    return [[line["ratings"][key]["value"] for key in KEYS] for line in lines]


def upload(cast, content, **options):
    file = SimpleUploadedFile(
        "log.csv", content if isinstance(content, bytes) else content.encode()
    )
    return cast.lead.client.post(f"/api/v1/studies/{cast.study}/defects/", {"file": file} | options)


@pytest.fixture
def summed(cast):
    cast.lead.ok("POST", "defects/", DEFECTS)
    cast.lead.ok("PUT", "defects/period/", {"currency": "EUR"})
    return cast


def test_the_log_becomes_six_criteria_and_a_chain_without_records_stays_blank(summed):
    assert measurements(summed) == [CHAIN_1, [0.01, 4, 1, 0, 0, 5], [None] * 6]
    units = [criterion["unit"] for criterion in summed.lead.listed("criteria/")[3:]]
    assert units == ["%", "", "", "EUR", "EUR", "EUR"]


def test_both_ends_of_the_period_count_and_nothing_outside_it(summed):
    summed.lead.ok("PUT", "defects/period/", {"start": "2026-03-15", "end": "2026-03-15"})
    assert measurements(summed)[:2] == [[4, 16, 1, 50, 0, 40], [None] * 6]


def test_a_record_posted_twice_counts_once_and_a_changed_one_replaces_it(summed):
    ranking = summed.lead.rank("grey")["id"]
    again = summed.lead.ok("POST", "defects/", [*DEFECTS, DEFECTS[0]])
    assert (again, measurements(summed)[0]) == ({"added": 0, "corrected": 0, "known": 4}, CHAIN_1)
    assert not summed.lead.get(f"rankings/{ranking}/")["outdated"]
    assert summed.lead.ok("POST", "defects/", [DEFECTS[1] | {"chain": "3"}])["corrected"] == 1
    assert [row[2] for row in measurements(summed)] == [1, 1, 1]
    assert summed.lead.get(f"rankings/{ranking}/")["outdated"]


def test_removing_a_record_sums_again(summed):
    summed.lead.ok("DELETE", f"defects/{summed.lead.listed('defects/')[0]['id']}/")
    assert measurements(summed)[1] == [None] * 6


def test_summed_values_cannot_be_typed_over_until_the_summing_stops(summed):
    typed = {"ratings": [{"chain": "1", "criterion": "rate", "value": 9}]}
    assert summed.lead.refused("PATCH", "worksheet/", typed) == (409, ("ratings.0.value", "summed"))
    summed.lead.ok("DELETE", "defects/period/")
    summed.lead.ok("PATCH", "worksheet/", typed)
    assert measurements(summed)[0] == [9, *CHAIN_1[1:]]


@pytest.mark.parametrize(
    ("bad", "field"),
    [
        ({"chain": "9"}, "1.chain"),
        ({"defective": 501}, "1.defective"),
        ({"produced": 0}, "1.produced"),
        ({"caught": "later"}, "1.caught"),
        ({"date": "15/03/2026"}, "1.date"),
        ({"rework": -1}, "1.rework"),
        ({"external_id": "A-1"}, "1.external_id"),
    ],
)
def test_a_bad_record_is_named_and_nothing_is_added(cast, bad, field):
    status, (named, _code) = cast.lead.refused("POST", "defects/", [DEFECTS[0], DEFECTS[1] | bad])
    assert (status, named, cast.lead.listed("defects/")) == (400, field, [])


@pytest.mark.parametrize(
    ("rating", "contradicts"), [(3, True), (6, True), (7, False), (8, False), (9, True)]
)
def test_a_rate_of_1_in_50_contradicts_ratings_beyond_its_neighbours(summed, rating, contradicts):
    # It lies between level 7, 1 in 100, and level 8, 1 in 20.
    summed.lead.type_in("1", S=1, O=rating, D=1)
    listed = [each["chain"] for each in summed.viewer.listed("defects/contradictions/")]
    assert listed == ["1"] * contradicts
    assert any("contradicts" in text for text in summed.lead.rank()["warnings"]) is contradicts


def test_the_log_survives_an_export_and_a_document_needs_no_measurements(summed):
    exported = summed.lead.get("export/")
    summed.lead.open_study(exported)
    again = summed.lead.get("export/")
    assert (again["defects"], again["rounds"]) == (exported["defects"], exported["rounds"])
    bare = exported | {"rounds": [], "criteria": []}
    assert list(ranked(bare, "copras")["rows"][0]["ratings"].values()) == CHAIN_1


GERMAN = (
    DEFECTS_CSV.replace(",", ";").replace("1200.5", "1.200,50").replace("2026-03-15", "15.03.2026")
)


@pytest.mark.parametrize(
    "content",
    [
        DEFECTS_CSV,
        DEFECTS_CSV.encode("utf-8-sig"),
        DEFECTS_CSV.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        f"Defects, line 2\n\n{DEFECTS_CSV.upper()},,,\n",
        DEFECTS_CSV.replace("1200.5", '"1,200.50"').replace("2026-03-15", "3/15/2026"),
        GERMAN,
        DEFECTS_CSV.replace("A-1", "Ş-1").encode("cp1254"),
        DEFECTS_CSV.replace("2026-03-15", "15 Mart 2026").replace("1200.5", "€1200.50"),
        DEFECTS_CSV.replace("2026-03-15", "46096"),
        xlsx({"Cover": [["Line 2"]], "Log": typed_cells(DEFECTS_CSV)}),
        ods({"Log": typed_cells(DEFECTS_CSV)}),
        DEFECTS_CSV.replace("1200.5", "1.2005E+03").replace("(EUR)", "（EUR）"),
    ],
    ids=lambda content: type(content).__name__,
)
def test_a_table_gives_the_same_however_it_is_written(cast, content):
    assert upload(cast, content).json()["added"] == 3
    cast.lead.ok("PUT", "defects/period/", {"end": "2026-03-15"})
    assert measurements(cast)[0] == CHAIN_1


def test_a_table_without_ids_counts_equal_rows_each_and_a_second_upload_not_at_all(cast):
    lines = [line.split(",", 1)[1] for line in DEFECTS_CSV.splitlines()]
    content = "\n".join([*lines, lines[-1]])
    assert [upload(cast, content).json()["added"] for _ in range(2)] == [4, 0]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (DEFECTS_CSV.replace("2026-04-02", "02/04/2026"), "Row 4, date: Is “02/04/2026” day first"),
        (
            DEFECTS_CSV.replace(",", ";").replace("1200.5", "1.200"),
            "Row 2, scrap_labour: “1.200” can be",
        ),
        (DEFECTS_CSV.replace("1200.5", "1200,5"), "Row 2 has 10 cells"),
        (DEFECTS_CSV.replace(",500,", ",,"), "Row 3, produced: “” is not a number"),
        (DEFECTS_CSV.replace(",500,", ",5,"), "Row 3, defective: More parts"),
        (DEFECTS_CSV.replace("Rework", "Other"), "No column is headed: rework"),
        (b"PK\x03\x04\x00\x00", "damaged"),
        (DEFECTS_CSV.replace("(EUR)", "(h)"), "must hold numbers of parts, or money"),
        (DEFECTS_CSV.replace("Parts defective", "Defective (%)"), "must hold numbers of parts"),
        (DEFECTS_CSV.replace("1200.5", '"1,250"'), "can be read in two ways"),
        (b"", "is empty"),
    ],
)
def test_a_doubtful_table_gets_a_question_and_adds_nothing(cast, content, said):
    assert said in upload(cast, content).json()["errors"][0]["message"]
    assert cast.lead.listed("defects/") == []


TITLED = f"Defects of line 2\n{DEFECTS_CSV}"


@pytest.mark.parametrize(
    "totals",
    [
        "Total,,,11500,31,,1250.5,300,45",
        ",Grand total:,,11500,31",
        ",2026-04-02,Summe,11500,31,,,,",
        ",,,11500,31,Razem,1250.5,300,45",
        ",,,11500,31,,1250.5,300,45",
    ],
)
@pytest.mark.parametrize("saved", [str, lambda text: xlsx(typed_cells(text))], ids=["csv", "xlsx"])
def test_a_title_and_a_row_of_totals_are_left_out_and_named(cast, totals, saved):
    reply = upload(cast, saved(f"{TITLED}{totals}\nPrinted in April")).json()
    assert (reply["added"], reply["left_out_count"]) == (3, 3)
    named = [(each["row"], each["kind"]) for each in reply["left_out"]]
    assert named == [(1, "title"), (6, "total"), (7, "title")]


@pytest.mark.parametrize(
    "row", [",,,700,3,,,,", "A-4,2026-04-03,2,700,3,,,,", "A-4,Total,2,700,3,Final,,,"]
)
def test_a_record_that_lacks_something_does_not_pass_for_totals(cast, row):
    assert "Row 6" in upload(cast, TITLED + row).json()["errors"][0]["message"]
    assert cast.lead.listed("defects/") == []


def test_the_page_names_the_rows_that_are_no_records(cast):
    book, file = workbook(xlsx(typed_cells(f"{TITLED}Total,,,11500,31"))), BytesIO()
    for cell in book.active[4]:
        cell.font = Font(strike=True)
    book.save(file)
    cast.lead.submit("defects/", {"file": SimpleUploadedFile("log.xlsx", file.getvalue())})
    page = cast.lead.page("defects/")
    assert "Records added: 2." in page
    assert "row 1, a title or remark (“Defects of line 2”); row 4, struck through (“A-2" in page
    assert "row 6, totals (“Total · 11500 · 31”)." in page


def test_the_doubt_can_be_answered(cast):
    upload(cast, DEFECTS_CSV.replace("2026-04-02", "02/04/2026"), dates="day-first")
    assert cast.lead.listed("defects/")[0]["date"] == "2026-04-02"


def test_summing_replaces_measurements_only_when_told_to(cast):
    cast.lead.open_study(case("aerospace"))
    assert cast.lead.refused("PUT", "defects/period/", {}) == (409, ("replace", "has_measurements"))
    assert len(cast.lead.rank("tpop")["rows"]) == 59
    cast.lead.ok("PUT", "defects/period/", {"replace": True})
    assert cast.lead.rank("tpop")["rows"] == []


def test_summing_takes_over_no_criterion_that_means_something_else(cast):
    own = {"name": "Rate", "unit": "parts/h", "riskier": "lower"}
    assert cast.lead.ok("POST", "criteria/", own)["key"] != "rate"
    cast.lead.ok("POST", "criteria/", own | {"name": "Speed", "key": "rate"})
    assert cast.lead.refused("PUT", "defects/period/", {}) == (409, ("", "key_taken"))


def test_a_clean_lot_lowers_the_rate_and_nothing_else(summed):
    clean = DEFECTS[2] | {"external_id": "B", "chain": "1", "produced": 1500, "defective": 0}
    summed.lead.ok("POST", "defects/", [clean | {"rework": 0}])
    assert measurements(summed)[0] == [1, *CHAIN_1[1:]]


def test_a_whole_log_can_be_posted_again_after_a_chain_is_deleted(summed):
    summed.lead.ok("DELETE", f"chains/{summed.lead.chain('2')['id']}/?confirm=true")
    assert summed.lead.ok("POST", "defects/", DEFECTS)["known"] == 3
