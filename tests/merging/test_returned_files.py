"""An export comes back into a study that has moved on. All data is invented."""

import random

import pytest

from risk.exchange import exported_states
from risk.models import ExportedState, HistoryEntry, Study
from tests.api.test_spreadsheet_export import AWKWARD as AWKWARD_TEXTS
from tests.api.test_spreadsheet_forms import AWKWARD as AWKWARD_NET
from tests.merging.files import KINDS, Export, changes, conflicts, doubts, modes, ratings
from tests.support.forms import form, typed_over
from tests.support.invented import ROWS

every_kind = pytest.mark.parametrize("kind", KINDS)
NOZZLE, HEAD = ROWS[0]["cause"], ROWS[2]["cause"]
VDA = "export/?as=xlsx&form=aiag-vda"


@pytest.fixture
def lead(cast):
    cast.lead.type_in("1", S=9, O=3, D=1)
    cast.lead.type_in("3", S=8, O=2, D=5)
    return cast.lead


def act(lead, chain="1", **fields):
    body = {"chain": chain, "description": "Fit a filter"} | fields
    return f"actions/{lead.ok('POST', 'actions/', body)['id']}/"


def delete(lead, code):
    lead.ok("DELETE", f"chains/{lead.chain(code)['id']}/?confirm=true")


def rename(lead, kind, old, new):
    [row] = [x["id"] for x in lead.listed(f"{kind}/") if x["name"] == old]
    lead.ok("PATCH", f"{kind}/{row}/", {"name": new})


@every_kind
def test_work_done_since_the_export_stays(lead, kind):
    action = act(lead)
    file = Export(lead, kind).put("3", cause="Head is loose")
    lead.type_in("1", O=7, D=7)
    lead.ok(
        "PATCH", action, {"status": "completed", "evidence": "Report 2", "description": "Sieve"}
    )
    lead.edit("2", effect="Short measure", notes="Seen")
    rename(lead, "processes", "Filling", "Dosing")
    rename(lead, "failure-modes", "Glass chip in the bottle", "Chip")
    lead.ok("POST", "worksheet/rows/", {"rows": [{"process": "Rinsing", "failure_mode": "Wet"}]})
    report = file.back()
    assert (changes(report), report["conflicts"], doubts(report)) == (
        [("chain.edited", "3")],
        [],
        [],
    )
    assert (ratings(lead, "1"), lead.get(action)["status"]) == ([9, 7, 7], "completed")


@every_kind
def test_each_kind_of_edit_is_taken_beside_ours_and_only_once(lead, kind):
    lead.ok("POST", "columns/", {"name": "Shift"})
    action = act(lead, "3")
    file = Export(lead, kind).put("1", O=4, shift="Late", action="Rinse daily")
    file.put("3", step="Sealing", mode="Chip", function="Close", action="Fit a sieve", effect="Cut")
    lead.type_in("1", D=2)
    lead.ok("PATCH", action, {"status": "completed"})
    assert file.back()["conflicts"] == []
    assert (ratings(lead, "1"), lead.chain("1")["custom"]) == ([9, 4, 2], {"shift": "Late"})
    assert {(x["chain"], x["description"], x["status"]) for x in lead.listed("actions/")} == {
        ("1", "Rinse daily", "open"),
        ("3", "Fit a sieve", "completed"),
    }
    assert [(x["name"], x["function"]) for x in lead.listed("processes/")][1] == (
        "Sealing",
        "Close",
    )
    assert (modes(lead)["3"], lead.chain("3")["effect"]) == ("Chip", "Cut")
    assert changes(file.back()) == []
    lead.type_in("1", O=6)
    report = file.back()
    assert (changes(report), doubts(report)) == ([], ["taken_before"])


@every_kind
@pytest.mark.parametrize(("side", "cause"), [("", "Theirs"), ("ours", "Ours")])
def test_what_both_changed_is_listed_and_settled_as_asked(lead, kind, side, cause):
    file = Export(lead, kind).put("1", cause="Theirs", O=5).put("3", D=6)
    lead.edit("1", cause="Ours")
    lead.type_in("1", O=5)
    assert conflicts(file.back(conflicts=side)) == [("1", "cause", NOZZLE, "Ours", "Theirs")]
    assert (lead.chain("1")["cause"], ratings(lead, "3")) == (cause, [8, 2, 6])
    assert "“Ours” in the study, “Theirs” in the file" in str(lead.listed("history/"))


@every_kind
def test_an_edit_that_a_later_version_takes_back_stays_and_is_named(lead, kind):
    act(lead)
    file = Export(lead, kind).put("3", O=6, mode="Chip").put("1", action="Rinse")
    file.back()
    assert doubts(file.back()) == []
    report = lead.upload("import/", file.content).json()
    assert (changes(report), doubts(report), ratings(lead, "3")) == ([], ["set_back"], [8, 6, 5])
    assert "(3): FM2, 1, 3." in report["doubts"][0]["message"]


def test_a_refusal_saves_nothing_until_each_conflict_has_its_answer(lead):
    file = Export(lead).put("1", cause="Theirs", O=5).put("3", D=6)
    lead.edit("1", cause="Ours")
    lead.type_in("1", O=7)
    assert (file.send(conflicts="refuse").status_code, ratings(lead, "3")) == (409, [8, 2, 5])
    preview = file.back("?dry_run=true", conflicts="refuse")
    ids = {x["field"]: x["id"] for x in preview["conflicts"]}
    choices = {ids["cause"]: "ours", ids["O"]: "theirs"}
    lead.type_in("1", O=8)
    assert (preview["ready"], file.send(conflicts="refuse", choices=choices).status_code) == (
        False,
        409,
    )
    lead.type_in("1", O=7)
    file.back(conflicts="refuse", choices=choices)
    assert (lead.chain("1")["cause"], ratings(lead, "1")) == ("Ours", [9, 5, 1])


@every_kind
def test_ratings_after_action_are_merged_too(lead, kind):
    act(lead, status="completed")
    outcome = {"chain": "1", "criterion": "O", "reason": "Tried"}
    lead.ok("POST", "outcomes/", [outcome | {"value": 2}])
    file = Export(lead, kind)
    lead.ok("POST", "outcomes/", [outcome | {"value": 4}])
    assert changes(file.back()) == []
    assert conflicts(file.put("1", O_after=1).back()) == [("1", "O_after", 2, 4, 1)]
    assert ratings(lead, "1") == [9, 1, 1]


@every_kind
def test_a_pooled_value_between_two_levels_is_no_edit(cast, kind):
    cast.open_round()
    for person, value in ((cast.expert, 2), (cast.colleague, [2, 3])):
        person.rate("1", O=value)
    cast.close_round()
    report = Export(cast.lead, kind).back()
    assert cast.lead.cells("1")["O"]["value"] == 2.5
    assert (changes(report), doubts(report)) == ([], [])


@every_kind
@pytest.mark.parametrize("above", [False, True])
def test_a_copied_row_gets_its_new_mode_and_is_added_once(lead, kind, above):
    file = Export(lead, kind).copy("3", above=above, mode="Cap is loose")
    file.back()
    before = {"1": "Underfilled bottle", "2": "Underfilled bottle", "3": "Glass chip in the bottle"}
    assert modes(lead) == before | {"4": "Cap is loose"}
    assert changes(file.back()) == []
    lead.edit("4", cause="Torque drifts")
    assert changes(file.back()) == []


@pytest.mark.parametrize("path", ["import/", "/studies/import/"])
def test_a_copied_row_gets_its_new_step_also_without_the_mark(lead, path):
    file = Export(lead).copy("3", above=True, step="Labelling", mode="Skewed")
    file.rows = [row[:-1] for row in file.rows]
    lead.study = lead.upload(path, file.saved()).json().get("id", lead.study)
    steps = {x["id"]: x["name"] for x in lead.listed("processes/")}
    assert {(steps[x["process"]], x["name"]) for x in lead.listed("failure-modes/")} == {
        ("Filling", "Underfilled bottle"),
        ("Capping", "Glass chip in the bottle"),
        ("Labelling", "Skewed"),
    }
    assert changes(lead.upload("import/", file.saved()).json()) == []


def test_a_new_row_never_overwrites_a_chain_that_has_since_got_its_code(lead):
    file = Export(lead).copy("3", code="4", cause="Cap is bent")
    lead.ok(
        "POST",
        "worksheet/rows/",
        {"rows": [{"process": "Rinsing", "failure_mode": "Wet", "cause": "Cold water"}]},
    )
    rename(lead, "failure-modes", "Glass chip in the bottle", "Chip")
    assert doubts(file.back()) == ["code"]
    assert [lead.chain(code)["cause"] for code in "45"] == ["Cold water", "Cap is bent"]
    assert modes(lead)["5"] == "Chip"


def test_anyones_sheet_without_codes_is_added_once_unless_asked(lead):
    sheet = "Failure mode,Cause,S,O,D\nRattle,Loose,3,3,3\nRattle,Loose,4,4,4\n"
    counts = []
    for rows in ("", "match", "add"):
        lead.upload("import/", sheet, rows=rows)
        counts.append(len(lead.codes()))
    assert counts == [5, 5, 7]


def test_a_name_that_is_typed_over_on_one_of_its_rows_is_not_lost(lead):
    assert doubts(Export(lead).put("2", mode="Short fill").back()) == ["shared"]
    assert modes(lead)["1"] == "Short fill"
    report = Export(lead).put("2", mode="Glass chip in the bottle").back()
    assert (changes(report), doubts(report)) == ([], ["not_moved"])


@every_kind
def test_another_studys_export_is_known_whatever_its_codes(lead, kind):
    file = Export(lead, kind)
    assert file.back()["other_study"] is False
    lead.study = lead.ok("POST", "/studies/", {"name": "Other"})["id"]
    lead.ok(
        "POST",
        "worksheet/rows/",
        {"rows": [{"process": "Weld", "failure_mode": "Pore", "cause": "Damp wire"}]},
    )
    preview = file.back("?dry_run=true")
    assert preview["other_study"] is True
    assert ("1", "cause", None, "Damp wire", NOZZLE) in conflicts(preview)
    assert file.send(other_study="refuse").status_code == 409
    file.back(rows="add")
    assert (len(lead.codes()), lead.chain("1")["cause"]) == (4, "Damp wire")


@every_kind
def test_a_row_that_we_deleted_and_they_edited_comes_back_only_by_choice(lead, kind):
    file = Export(lead, kind)
    delete(lead, "3")
    assert (file.back()["conflicts"], lead.codes()) == ([], ["1", "2"])
    report = file.put("3", cause="Theirs").back()
    assert conflicts(report) == [("3", "row", {"Cause": HEAD}, None, {"Cause": "Theirs"})]
    assert (doubts(report), lead.codes()) == (["conflict", "left_out"], ["1", "2"])
    file.back(choices={report["conflicts"][0]["id"]: "theirs"})
    assert (lead.chain("3")["cause"], ratings(lead, "3")) == ("Theirs", [8, 2, 5])


@every_kind
def test_a_missing_row_is_named_and_deleted_only_if_asked(lead, kind):
    file = Export(lead, kind).remove("2").remove("3")
    act(lead, "3")
    report = file.back()
    assert [(x["chain"], x["field"], x["taken"]) for x in report["conflicts"]] == [
        ("3", "row", "ours")
    ]
    assert (doubts(report), report["missing_count"], len(lead.codes())) == (
        ["conflict", "absent"],
        1,
        3,
    )
    file.back(missing="delete", conflicts="ours")
    assert lead.codes() == ["1", "3"]
    file.back(choices={report["conflicts"][0]["id"]: "theirs"})
    assert (lead.codes(), len(lead.listed("deletions/"))) == (["1"], 2)


def test_an_action_that_one_side_removed_and_the_other_edited_is_a_conflict(lead):
    first, second = act(lead), act(lead, "3")
    file = Export(lead).put("1", status="Completed").put("3", action="")
    lead.ok("DELETE", first)
    lead.ok("PATCH", second, {"evidence": "Ordered"})
    found = file.back("?dry_run=true")["conflicts"]
    assert [(x["kind"], x["chain"]) for x in found] == [("action", "1"), ("action", "3")]
    for _time in range(2):
        file.back(choices={x["id"]: "theirs" for x in found})
        assert [(x["chain"], x["status"]) for x in lead.listed("actions/")] == [("1", "completed")]


def test_an_export_of_one_process_misses_no_row_of_another(lead):
    file = Export(lead, f"csv&process={lead.listed('processes/')[0]['id']}").remove("2")
    file.back(missing="delete")
    assert lead.codes() == ["1", "3"]


def test_a_revisions_workbook_is_merged_against_the_revision(lead):
    action = act(lead)
    lead.ok("POST", "revisions/", {"acknowledge_warnings": True})
    lead.type_in("1", O=7)
    lead.ok("PATCH", action, {"status": "completed"})
    report = Export(lead, "xlsx&revision=1").put("1", D=2).back()
    assert (changes(report), ratings(lead, "1")) == ([("rating.typed", "1, Detection")], [9, 7, 2])


def test_effects_are_merged_once_and_not_in_each_of_their_chains(cast):
    lead = cast.lead
    lead.study = lead.upload("/studies/import/", form()).json()["id"]
    edited = typed_over(
        lead.download(VDA),
        ("End User: Plate overheats", 1, 10),
        ("End User: Cord works loose", 0, "End User: Cord comes out"),
    )
    lead.type_in("E2", S=8)
    lead.type_in("E5", S=5)
    lead.ok("PATCH", f"effects/{lead.effect('E1')['id']}/", {"text": "Base is lost"})
    report = lead.upload("import/", edited).json()
    assert conflicts(report) == [("", "S", 9, 8, 10)]
    assert lead.severities() == [10, 10, 5, 5]
    assert [lead.effect(x)["text"] for x in ("E1", "E5")] == ["Base is lost", "Cord comes out"]


def test_their_effects_severity_does_not_displace_our_override_unasked(cast):
    lead = cast.lead
    lead.study = lead.upload("/studies/import/", form()).json()["id"]
    edited = typed_over(lead.download(VDA), ("End User: Plate overheats", 1, 10))
    lead.type_in("2", reason="Guarded", S=5)
    report = lead.upload("import/", edited, conflicts="ours").json()
    assert (conflicts(report), lead.severities()) == ([("2", "S", 9, 5, 10)], [10, 5, 7, 7])


def test_an_export_is_no_change_and_its_states_are_bounded(cast, lead, monkeypatch):
    monkeypatch.setattr(exported_states, "MOST_STATES", 2)
    before = HistoryEntry.objects.count(), Study.objects.get().edition
    oldest, _same = Export(lead), Export(cast.viewer, "xlsx")
    assert (HistoryEntry.objects.count(), Study.objects.get().edition) == before
    assert ExportedState.objects.count() == 1
    for value in (5, 6):
        lead.type_in("1", O=value)
        Export(lead)
    report = oldest.back(conflicts="ours")
    assert (ExportedState.objects.count(), report["merged"]) == (2, False)
    assert (conflicts(report), doubts(report)[0]) == ([("1", "O", None, 6, 3)], "no_base")


def test_a_file_without_the_mark_is_taken_as_it_is(lead):
    file = Export(lead)
    file.rows = [row[:-1] for row in file.rows]
    lead.type_in("1", O=7)
    assert (file.back()["conflicts"], ratings(lead, "1")) == ([], [9, 3, 1])


@pytest.mark.parametrize("seed", range(8))
def test_no_edit_of_either_side_is_lost_through_a_real_file(lead, seed):
    chance, side = random.Random(seed), ("ours", "theirs")[seed // 4]
    places = [(code, name) for code in "123" for name in ("cause", "prevention", "O", "D")]
    ours, theirs = (
        {x: number if x[1] in "OD" else f"Text {number}" for x in chance.sample(places, 6)}
        for number in (9, 10)
    )

    def cells():
        rows = {x["chain"]["code"]: x for x in lead.listed("worksheet/")}
        return {
            (code, x): rows[code]["ratings"][x]["value"] if x in "OD" else rows[code]["chain"][x]
            for code, x in places
        }

    base, file = cells(), Export(lead, KINDS[seed % 4])
    for (code, name), value in ours.items():
        (lead.type_in if name in "OD" else lead.edit)(code, **{name: value})
    for (code, name), value in theirs.items():
        file.put(code, **{name: value})
    if "xlsx&form" not in KINDS[seed % 4]:
        file.rows[file.top + 1 :] = file.rows[: file.top : -1]
    report = file.back(conflicts=side)
    assert {x[:2] for x in conflicts(report)} == ours.keys() & theirs.keys()
    assert cells() == base | (theirs | ours if side == "ours" else ours | theirs)
    assert changes(file.back(conflicts=side)) == []


def test_a_measurement_that_excel_has_cut_short_is_no_edit(lead):
    lead.upload("import/", "Code,Cost (EUR),Hours\n1,0.3333333333333,3\n2,4,1\n")
    content = lead.download("export/?as=csv")
    assert b"0.3333333333333" in content
    shortened = content.replace(b"0.3333333333333", b"0.333333333")
    assert changes(lead.upload("import/", shortened).json()) == []


def test_an_edit_that_was_undone_can_be_made_again_in_a_new_export(lead):
    for _time in range(2):
        assert changes(Export(lead).put("1", O=5).back()) == [("rating.typed", "1, Occurrence")]
        lead.type_in("1", O=3)


@pytest.mark.parametrize("document", [AWKWARD_TEXTS, AWKWARD_NET], ids=["texts", "net"])
def test_no_cell_of_an_untouched_awkward_export_passes_for_an_edit(cast, document):
    lead = cast.lead
    lead.open_study(document)
    files = [lead.download(f"export/?as={kind}") for kind in KINDS]
    # Any cell that seemed edited would now be a conflict.
    for process in [x for x in lead.listed("processes/") if not x["parent"]]:
        lead.ok("DELETE", f"processes/{process['id']}/?confirm=true")
    for content in files:
        report = lead.upload("import/", content).json()
        assert (changes(report), report["conflicts"]) == ([], [])
