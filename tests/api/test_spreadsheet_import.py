from datetime import timedelta

import pytest
from django.utils import timezone

from risk.exchange import import_jobs
from risk.models import HistoryEntry, ImportJob, Study, Upload
from tests.support.cases import case
from tests.support.sheets import filled_in, table, xlsx

FMEA = xlsx(table("""
    Step  | Failure mode | S | Cause    | O | D | RPN | Action  | Owner     | S | O | D
    Press | Crack        | 8 | Worn die | 3 | 2 | 84  | New die | Tool shop | 8 | 1 | 2
          | Burr         | 4 | Dull die | 6 | 5 | 120
"""))  # fmt: skip


def scores(person, **options):
    return [(row["name"], row["score"]) for row in person.rank(**options)["rows"]]


def changes(response):
    return [(x["action"], x["subject"]) for x in response.json()["changes"]]


def test_a_workbook_becomes_a_study_and_its_doubts_stay_on_record(cast):
    made = cast.expert.upload("/studies/import/", FMEA, "Press line.xlsx").json()
    cast.expert.study = made["id"]
    assert (made["name"], made["role"]) == ("Press line", "lead")
    assert scores(cast.expert) == [("Burr", 120), ("Crack", 48)]
    assert "G2: The stated RPN is 84" in str(cast.expert.listed("history/"))
    assert cast.expert.get("export/")["actions"][0]["owner"] == "Tool shop"


def test_achieved_ratings_stand_and_the_first_ones_stay(cast):
    cast.lead.study = cast.lead.upload("/studies/import/", FMEA, after="achieved").json()["id"]
    assert (scores(cast.lead)[1], scores(cast.lead, round=0)[1]) == (("Crack", 16), ("Crack", 48))


def test_a_dry_run_writes_nothing_and_takes_a_mapping(cast):
    response = cast.lead.upload("/studies/import/?dry_run=true", FMEA, mapping={"C": "O", "E": "S"})
    assert response.json()["rows"][0]["values"] == {"S": 3, "O": 8, "D": 2}
    assert (Study.objects.count(), Upload.objects.count()) == (1, 0)


@pytest.mark.parametrize(
    ("query", "options", "field"),
    [("?dry_run=yes", {}, "dry_run"), ("", {"mapping": "{"}, "mapping"), ("", {"shete": "A"}, "shete"),
     ("", {"mapping": {"C": "sev"}}, "mapping.C"), ("", {"header_row": "x"}, "header_row")],
)  # fmt: skip
def test_a_bad_option_is_named(cast, query, options, field):
    response = cast.lead.upload(f"/studies/import/{query}", FMEA, **options)
    assert (response.json()["errors"][0]["field"], Study.objects.count()) == (field, 1)


@pytest.mark.parametrize("as_document", [False, True])
def test_a_job_imports_once_however_often_it_is_delivered(cast, as_document):
    path = "/studies/import/?background=true"
    response = (
        cast.lead.send("POST", path, case("weaving"))
        if as_document
        else cast.lead.upload(path, FMEA)
    )
    job = response.json()
    assert (response.status_code, job["status"], Study.objects.count()) == (202, "queued", 1)
    for _delivery in range(2):
        import_jobs.execute(job["id"])
    job = cast.lead.get(f"/imports/{job['id']}/")
    assert (job["status"], job["progress"], job["study"]) == (
        "done",
        100,
        Study.objects.latest("pk").pk,
    )
    assert (Study.objects.count(), bytes(Upload.objects.get().content)) == (2, b"")


def test_a_worker_that_has_lost_its_job_writes_nothing(cast, monkeypatch):
    job = cast.lead.upload("/studies/import/?background=true", FMEA).json()["id"]
    read = import_jobs.file_in
    monkeypatch.setattr(
        import_jobs, "file_in", lambda x: ImportJob.objects.update(attempts=2) and read(x)
    )
    import_jobs.execute(job)
    assert Study.objects.count() == 1


def test_a_failed_job_says_why_and_old_uploads_go(cast):
    job = cast.lead.upload("/studies/import/?background=true", FMEA[:500]).json()["id"]
    import_jobs.execute(job)
    assert cast.lead.get(f"/imports/{job}/")["errors"][0]["code"] == "damaged"
    Upload.objects.update(created_at=timezone.now() - timedelta(days=8))
    import_jobs.sweep()
    assert Upload.objects.count() == 0


UPDATE = (
    "Code,Cause,S,O,D,Failure mode,Step\n1,Another cause,9,2,,,\n77,Loose,3,3,3,Rattle,Packing\n"
)


def test_an_import_into_a_study_shows_what_will_change_and_then_changes_just_that(cast):
    cast.lead.type_in("1", S=5, O=2, D=4)
    entries, cause = HistoryEntry.objects.count(), cast.lead.chain("2")["cause"]
    preview = cast.lead.upload("import/?dry_run=true", UPDATE)
    assert changes(preview) == [
        ("chain.edited", "1"),
        ("process.added", "Packing"),
        ("failure_mode.added", "FM3 Rattle"),
        ("chain.added", "77"),
        ("rating.typed", "1, Severity"),
        *(("rating.typed", f"77, {name}") for name in ("Severity", "Occurrence", "Detection")),
    ]
    assert (HistoryEntry.objects.count(), cast.lead.codes()) == (entries, ["1", "2", "3"])
    done = cast.lead.upload("import/", UPDATE, expect=preview.json()["digest"])
    assert changes(done) == changes(preview)
    assert [row["score"] for row in cast.lead.rank()["rows"]] == [72, 27]
    assert cast.lead.chain("2")["cause"] == cause
    assert changes(cast.lead.upload("import/", UPDATE)) == []


def test_a_preview_that_the_study_has_overtaken_is_not_applied(cast):
    digest = cast.lead.upload("import/?dry_run=true", UPDATE).json()["digest"]
    cast.lead.type_in("1", S=10)
    assert cast.lead.upload("import/", UPDATE, expect=digest).status_code == 409
    assert cast.lead.codes() == ["1", "2", "3"]


def test_ratings_of_an_open_round_block_the_import_by_their_cell(cast):
    cast.open_round(chains=["1"])
    report = cast.lead.upload("import/?dry_run=true", UPDATE).json()
    assert (report["ready"], report["doubts"][0]["cell"]) == (False, "C2")
    assert cast.lead.upload("import/", UPDATE).status_code == 409
    assert cast.lead.codes() == ["1", "2", "3"]


def test_an_edited_export_renames_clears_and_adds_an_action(cast):
    edits = {"3": {"Potential failure": "Renamed", "Potential cause": None, "Recommended": "Guard"}}
    cast.lead.upload("import/", filled_in(cast.lead.download("export/?as=xlsx"), edits))
    assert (cast.lead.listed("failure-modes/")[1]["name"], cast.lead.chain("3")["cause"]) == (
        "Renamed",
        "",
    )
    assert cast.lead.get("export/")["actions"][0]["description"] == "Guard"


def test_a_chain_is_neither_moved_nor_brought_back_from_deletion(cast):
    cast.lead.ok("DELETE", f"chains/{cast.lead.chain('3')['id']}/")
    name = cast.lead.listed("failure-modes/")[0]["name"]
    response = cast.lead.upload("import/", f"Code,Failure mode\n1,{name}\n2,Other\n3,Back\n")
    assert [(x["cell"], x["code"]) for x in response.json()["doubts"]] == [
        ("A4", "left_out"),
        ("B3", "not_moved"),
    ]
    assert changes(response) == []


def test_a_table_of_measurements_adds_its_criteria_to_a_study(cast):
    cast.lead.upload(
        "import/", "Code,Cost (EUR),Hours\n1,12.5,3\n2,40,1\n", mapping={"C": "measured_lower"}
    )
    added = [(x["key"], x["unit"], x["riskier"]) for x in cast.lead.listed("criteria/")[3:]]
    assert added == [("cost", "EUR", "higher"), ("hours", "", "lower")]
    assert cast.lead.listed("worksheet/")[0]["ratings"]["cost"]["value"] == 12.5
