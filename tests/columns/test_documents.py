import json

import pytest
from django.core.management import call_command

from risk.models import Ranking, Study
from tests.support.columns import CELLS, COLUMNS, cells_in, columns_in, fill
from tests.support.invented import document
from tests.support.sheets import pdf_text

CHAIN = "processes.0.failure_modes.0.chains.0.custom"


def with_cells(cells, columns=COLUMNS):
    data = document({"1": (7, 3, 2)}) | {"columns": columns}
    data["processes"][0]["failure_modes"][0]["chains"][0]["custom"] = cells
    return data


def test_a_study_without_columns_says_nothing_of_them(cast):
    text = cast.lead.download("export/").decode()
    assert [x for x in ("columns", "custom", "method_of_record") if f'"{x}"' in text] == []


def test_a_document_carries_the_columns_and_the_cells_of_deleted_chains_too(cast, lead):
    lead.ok("DELETE", f"chains/{lead.chain('2')['id']}/")
    cast.outsider.open_study(lead.get("export/"))
    assert (columns_in(cast.outsider), cells_in(cast.outsider)) == (COLUMNS, CELLS)


def test_a_copy_has_the_columns_and_their_cells(lead):
    lead.study = lead.ok("POST", "copy/", {"name": "Line 2"})["id"]
    assert (columns_in(lead), cells_in(lead)) == (COLUMNS, CELLS)


def test_a_cell_is_stored_as_its_column_spells_it(cast):
    cast.lead.open_study(with_cells({"shift": " late", "supplier": ""}))
    assert cells_in(cast.lead) == {"1": {"shift": "Late"}}


@pytest.mark.parametrize(
    ("data", "error"),
    [
        (with_cells({"shift": "Noon"}), (f"{CHAIN}.shift", "unknown_choice")),
        (with_cells({"tried-on": "4.3.2026"}), (f"{CHAIN}.tried-on", "invalid")),
        (with_cells({"line": "A"}), (f"{CHAIN}.line", "unknown_column")),
        (
            with_cells({}, [COLUMNS[0], {"key": "supplier", "name": "B"}]),
            ("columns.1.key", "duplicate"),
        ),
        (
            with_cells({}, [COLUMNS[0], {"key": "b", "name": "SUPPLIER"}]),
            ("columns.1.name", "duplicate"),
        ),
        (with_cells({}, [COLUMNS[1] | {"choices": []}]), ("columns.0.choices", "required")),
        (with_cells({}, [{"key": "12", "name": "B"}]), ("columns.0.key", "invalid")),
    ],
)
def test_a_faulty_column_or_cell_is_named(cast, data, error):
    assert cast.lead.refused("POST", "/studies/import/", data) == (400, error)


def test_the_command_ranks_a_document_with_columns(tmp_path, capsys):
    (file := tmp_path / "study.json").write_text(json.dumps(with_cells({"shift": "Late"})))
    call_command("rank", str(file), "--format", "json")
    assert json.loads(capsys.readouterr().out)["rows"][0]["score"] == 7 * 3 * 2


def test_a_revision_keeps_its_cells_and_says_what_changed_since(lead):
    lead.ok("POST", "revisions/", {})
    lead.ok("PATCH", "columns/supplier/", {"name": "Vendor"})
    fill(lead, {"3": {"shift": "Night"}})
    changes = lead.listed("revisions/1/changes/?to=present")
    assert [(x["kind"], x["before"], x["after"]) for x in changes] == [
        ("column", {"name": "Supplier"}, {"name": "Vendor"}),
        ("chain", {}, {"custom.shift": "Night"}),
    ]
    report = pdf_text(lead.download("revisions/1/report/"))
    assert (
        "Supplier Shift Tried on 1 Underfilled bottle =Nozzles & Co Plant 2 Late 2026-03-04"
        in report
    )
    assert "Night" not in report


def test_documents_revisions_and_copies_keep_the_method_of_record(cast):
    lead, chosen = cast.lead, {"method": "grey", "params": {"zeta": 0.4}}
    lead.open_study(with_cells({}) | {"method_of_record": chosen})
    lead.ok("POST", "revisions/", {})
    exported = lead.get("export/")
    assert exported["method_of_record"] == chosen
    assert exported["revisions"][0]["document"]["method_of_record"] == chosen
    copy = lead.ok("POST", "copy/", {"name": "Line 2"})
    assert Study.objects.get(pk=copy["id"]).method_of_record == chosen


@pytest.mark.parametrize("chosen", [{"method": "dice"}, {"method": "rpn", "params": {"luck": 1}}])
def test_a_bad_method_of_record_is_refused(cast, chosen):
    data = with_cells({}) | {"method_of_record": chosen}
    status, (field, _code) = cast.lead.refused("POST", "/studies/import/", data)
    assert (status, field.split(".")[0]) == (400, "method_of_record")


def test_an_automatic_ranking_is_exported_only_inside_its_revision(cast):
    lead = cast.lead
    lead.open_study(with_cells({}))
    ranking = lead.rank()
    lead.ok("POST", "revisions/", {"ranking": ranking["id"], "acknowledge_warnings": True})
    Ranking.objects.update(automatic=True)
    exported = lead.get("export/")
    assert "rankings" not in exported
    assert [x["method"] for x in exported["revisions"][0]["document"]["rankings"]] == ["rpn"]


def test_an_edited_comment_stays_marked_as_edited(cast):
    comment = {"chain": "1", "text": "Seen twice", "at": "2026-03-04T10:00:00+00:00"}
    comments = [comment, comment | {"edited_at": "2026-03-05T08:00:00+00:00"}]
    cast.lead.open_study(with_cells({}) | {"comments": comments})
    assert cast.lead.get("export/")["comments"] == comments
