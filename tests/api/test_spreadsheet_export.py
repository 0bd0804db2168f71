import csv
import io

import pytest

from tests.support.cases import NAMES, case
from tests.support.sheets import cells_of, parts_of, workbook

KINDS = ["xlsx", "xlsx&form=aiag-vda", "csv", "csv&form=aiag-vda&separator=semicolon"]
ODD = [
    "=1+1",
    "+49 30",
    "-5 V",
    "@home",
    "'=quoted",
    '  two¶lines, "x"; ',
    "007",
    "#N/A",
    "same",
    "_x000D_",
]


def chains(codes, **texts):
    return [{"code": code, **texts} for code in codes]


def cell(chain, key, value):
    return {"chain": chain, "criterion": key, "value": value}


# Invented, with all that a worksheet can hold.
AWKWARD = {
    "format": "team-fmea-study",
    "version": 1,
    "name": "=Pump & Co",
    "kind": "design",
    "scope": "First line\nSecond: line",
    "number": "007",
    "responsible": "Product",
    "criteria": [
        {"key": "S", "scale": "severity-10"},
        {"key": "O", "scale": "occurrence-5"},
        {"key": "D", "scale": "detection-10", "riskier": "lower"},
        {"key": "cost", "name": "=Cost", "unit": "EUR"},
        {"key": "fix", "name": "Repair", "scale": "severity-5"},
    ],
    "processes": [
        {"name": "Empty", "function": "None yet"},
        {"name": "Twin", "requirement": "R", "processes": [
            {"name": "", "processes": [
                {"name": "Deep", "function": "F", "processes": [
                    {"name": "Deeper", "failure_modes": [{"name": "", "chains": chains(["-1"])}]},
                ]},
            ]},
        ]},
        {"name": "Twin", "failure_modes": [
            {"code": "M1", "name": "Leak", "chains": [
                {"code": "a", "effect": "Wet\nSlip", "cause": "Seal", "notes": "Seen twice"},
                {"code": "b", "justification": "Guarded"},
            ]},
            {"code": "M2", "name": "Leak", "chains": [
                {"code": f"t{n}"} | dict.fromkeys(
                    ("effect", "cause", "prevention", "detection", "special_characteristic", "notes"),
                    text.replace("¶", "\n"),
                )
                for n, text in enumerate(ODD)
            ]},
        ]},
    ],
    "rounds": [
        {"number": 0, "agreed": [cell("a", "S", 9), cell("a", "O", [2, 5]), cell("a", "D", 3),
                                 cell("a", "fix", 2), cell("b", "O", 1)],
         "measurements": [cell("a", "cost", 1.125), cell("b", "cost", -3)]},
        {"kind": "after-action", "chains": ["a"], "agreed": [cell("a", "O", 1)]},
    ],
    "actions": [
        {"chain": "a", "description": "=New seal", "owner": "Design", "due": "2027-01-02",
         "status": "completed", "evidence": "Report 4", "completed_on": "2026-12-01",
         "expected": {"O": 2, "fix": 1}},
        {"chain": "a", "description": "None", "kind": "detection", "status": "not-implemented",
         "expected": {"D": [7, 8]}},
        {"chain": "b", "expected": {"O": 1}},
    ],
}  # fmt: skip


def reimport(person, kind):
    response = person.upload("/studies/import/", person.download(f"export/?as={kind}"))
    assert response.status_code == 201, response.content
    person.study = response.json()["id"]
    return response.json()["report"]


def worksheet_of(person):
    document = person.get("export/")
    values = [
        (line["chain"]["code"], {key: each["value"] for key, each in line["ratings"].items()})
        for line in person.listed("worksheet/")
    ]
    criteria = [{k: x for k, x in each.items() if k != "scale"} for each in document["criteria"]]
    actions = [
        each | {"created_at": None, "completed_at": None} for each in document.get("actions", [])
    ]
    return document["processes"], sorted(criteria, key=str), values, actions


@pytest.mark.parametrize("kind", KINDS)
def test_an_awkward_worksheet_comes_back_with_nothing_lost(cast, kind):
    cast.lead.open_study(AWKWARD)
    before, first = worksheet_of(cast.lead), cast.lead.rank(round=0)["rows"]
    assert reimport(cast.lead, kind)["doubts"] == []
    assert worksheet_of(cast.lead) == before
    assert [x["ratings"] for x in cast.lead.rank(round=0)["rows"]] == [x["ratings"] for x in first]


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
@pytest.mark.parametrize("name", NAMES)
def test_each_sample_comes_back_with_its_values(cast, name, kind):
    cast.lead.open_study(case(name))
    before = worksheet_of(cast.lead)
    reimport(cast.lead, kind)
    assert worksheet_of(cast.lead) == before


def test_a_workbook_brings_back_the_header_and_the_words_of_the_scales(cast):
    cast.lead.open_study(AWKWARD)
    scale = cast.lead.get("scales/severity-10/")
    scale["terms"][8] |= {"label": "=Grave", "guidance": "Ours"}
    cast.lead.ok(
        "PUT", "scales/severity-10/", {"name": "Ours", "terms": scale["terms"], "base_version": 1}
    )
    reimport(cast.lead, "xlsx")
    assert cast.lead.get("scales/severity-10/")["terms"] == scale["terms"]
    names = ("name", "kind", "scope", "number", "responsible", "customer")
    assert [cast.lead.get("")[name] for name in names] == [AWKWARD.get(name, "") for name in names]


@pytest.mark.parametrize("kind", KINDS)
def test_an_export_imported_into_its_own_study_changes_nothing(cast, kind):
    for document in (AWKWARD, case("brake-hoses")):
        cast.lead.open_study(document)
        report = cast.lead.upload("import/", cast.lead.download(f"export/?as={kind}")).json()
        assert (report["changes"], report["doubts"]) == ([], [])


def test_no_text_becomes_a_formula(cast):
    cast.lead.open_study(AWKWARD)
    content = cast.lead.download("export/?as=xlsx")
    assert not any(b"<f>" in part for part in parts_of(content).values())
    assert {"=1+1", "+49 30", "-5 V", "@home"} <= {
        x for row in cells_of(content)["FMEA"] for x in row
    }
    text = cast.lead.download("export/?as=csv").decode()
    assert text.startswith("\ufeff")
    cells = {x for row in csv.reader(io.StringIO(text)) for x in row}
    assert {x for x in cells if x.startswith(tuple("=+-@"))} == {"-3"}


@pytest.mark.parametrize(
    ("form", "starts"),
    [
        ("aiag-4", "Chain|Process step|Function|Requirement|Potential failure|Potential effect|Sev|Class|"
         "Potential cause|Current prev|Occ|Current det|Det|RPN|Recommended|Responsibility|Action taken|Sev|Occ|Det|RPN"),
        ("aiag-vda", "Chain|1. Process Item|2. Process Step|3. Process Work|1. Function|2. Function|3. Function|"
         "1. Failure Effects|Sev|2. Failure Mode|3. Failure Cause|Current Prev|Occ|Current Det|Det|PFMEA AP|Special|"
         "Prevention Action|Detection Action|Responsible|Target|Status|Action Taken|Completion|Sev|Occ|Det|PFMEA AP|Remarks"),
    ],
)  # fmt: skip
def test_the_workbook_is_ready_for_a_customer(cast, form, starts):
    cast.lead.type_in("1", S=10, O=8, D=5)
    cast.lead.type_in("2", S=2, O=2, D=2)
    book = workbook(cast.viewer.download(f"export/?as=xlsx&form={form}"))
    sheet, wanted = book["FMEA"], starts.split("|")
    headings = next(row for row in sheet.iter_rows() if row[0].value == "Chain code")
    assert [x.value[: len(start)] for x, start in zip(headings, wanted, strict=False)] == wanted
    row, column = headings[0].row, next(x.column for x in headings if x.value.endswith("AP"))
    high, low = sheet.cell(row + 1, column), sheet.cell(row + 2, column)
    assert (high.value, low.value) == ("H", "L")
    assert high.fill.fgColor.rgb != low.fill.fgColor.rgb
    assert (sheet.freeze_panes, sheet.print_title_rows) == (f"B{row + 1}", f"${row - 1}:${row}")
    assert (sheet.page_setup.orientation, sheet.sheet_properties.pageSetUpPr.fitToPage) == (
        "landscape",
        True,
    )
    assert sheet.cell(row + 1, 3).alignment.wrap_text
    ranked = [row for row in book["Ranking"].values if row[1] in ("1", "2", "3")]
    assert [(row[0], row[5]) for row in ranked] == [(1, 400), (2, 8), (None, None)]
    assert book["Scales"].max_row == 31


def test_the_ranking_sheet_never_holds_an_outdated_list(cast):
    cast.lead.type_in("1", S=10, O=8, D=5)
    cast.lead.rank("action-priority")
    assert "Action Priority" in cells_of(cast.lead.download("export/?as=xlsx"))["Ranking"][0][0]
    cast.lead.type_in("1", O=1)
    rows = cells_of(cast.lead.download("export/?as=xlsx"))["Ranking"]
    assert next(row[5] for row in rows if row[1] == "1") == 50
