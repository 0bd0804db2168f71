import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from risk.models import Expert
from tests.support.sheets import cells_of, filled_in, xlsx

SHEET = "rounds/1/scoring-sheet/"
ANSWERS = {
    "1": {"Sev": 7, "Occ": "2–4", "Detection [": "?", "Reason for S": "Seen"},
    "3": {"Sev": "Catastrophic"},
}
SAVED = [("1", "S", 7), ("1", "O", [2, 4]), ("1", "D", None), ("3", "S", 10)]


@pytest.fixture
def expert_id(cast):
    cast.open_round()
    return Expert.objects.get(user=cast.expert.user).pk


def answers(person):
    return [(x["chain"], x["criterion"], x["value"]) for x in person.listed("rounds/1/judgements/")]


def error(response):
    first = response.json()["errors"][0]
    return response.status_code, first["field"], first["code"]


def test_an_expert_rates_offline_and_a_blank_changes_nothing(cast, expert_id):
    content = filled_in(cast.expert.download(SHEET), ANSWERS)
    cast.expert.rate("2", S=3)
    assert cast.expert.upload(f"{SHEET}?dry_run=true", content).json()["answers"] == 4
    assert answers(cast.expert) == [("2", "S", 3)]
    cast.expert.upload(SHEET, content)
    assert sorted(answers(cast.expert), key=str) == sorted([*SAVED, ("2", "S", 3)], key=str)
    assert ["7", "Seen", "2–4", None, "?"] in [
        row[7:12] for row in cells_of(cast.expert.download(SHEET))["Scoring"]
    ]


def test_a_lead_hands_a_sheet_in_and_learns_nothing_of_earlier_answers(cast, expert_id):
    cast.expert.rate("1", S=2, reason="For my eyes")
    blank = cast.lead.download(f"{SHEET}?expert={expert_id}")
    receipt = cast.lead.upload(SHEET, filled_in(blank, {"1": {"Sev": 7}})).json()
    assert receipt == {"expert": "Expert", "answers": 1, "doubts": []}
    assert (answers(cast.expert), answers(cast.lead)) == ([("1", "S", 7)], [])
    assert "For my eyes" not in str((cells_of(blank), cast.lead.listed("history/")))
    assert "Expert, handed in by Lead" in [x["actor"] for x in cast.expert.listed("history/")]


def test_someone_with_no_login_gets_one_voice(cast, expert_id):
    content = filled_in(cast.lead.download(SHEET), {"1": {"Sev": 7, "Occ": 2, "Detection [": 3}})
    assert error(cast.lead.upload(SHEET, content)) == (400, "expert", "required")
    for name in ("Supplier", "supplier "):
        cast.lead.upload(SHEET, content, name=name)
    cast.close_round()
    row = cast.lead.rank()["rows"][0]
    assert (row["score"], row["sources"]["S"]["answers"]) == (42, 1)


def test_an_expert_cannot_answer_for_another(cast, expert_id):
    content = filled_in(cast.expert.download(SHEET), {"1": {"Sev": 7}})
    for options in ({}, {"expert": expert_id}, {"name": "Someone"}):
        assert cast.colleague.upload(SHEET, content, **options).status_code == 403
    other = Expert.objects.get(user=cast.colleague.user).pk
    assert error(cast.lead.upload(SHEET, content, expert=other)) == (400, "expert", "other_expert")


def test_a_bad_answer_is_named_by_its_cell_and_nothing_is_saved(cast, expert_id):
    content = filled_in(cast.expert.download(SHEET), {"1": {"Sev": 7}, "2": {"Occ": 11}})
    assert (error(cast.expert.upload(SHEET, content)), answers(cast.expert)) == (
        (400, "J7", "off_scale"),
        [],
    )


def test_answers_for_a_vote_that_is_over_are_left_out_and_named(cast, expert_id):
    content = filled_in(cast.expert.download(SHEET), {code: {"Sev": 7} for code in "123"})
    cast.lead.ok("POST", "rounds/1/reveal/", {"chains": ["1", "2"]})
    cast.lead.ok("POST", "rounds/1/revote/", {"chains": ["2"]})
    assert [x["cell"] for x in cast.expert.upload(SHEET, content).json()["doubts"]] == ["A6", "A7"]
    assert answers(cast.expert) == [("3", "S", 7)]


def test_a_sheet_fits_only_its_own_round_and_scales(cast, expert_id):
    content = filled_in(cast.expert.download(SHEET), {"1": {"Sev": 7}})
    assert error(cast.lead.upload("import/", content))[2] == "no_table"
    terms = cast.lead.get("scales/severity-10/")["terms"]
    terms[6]["guidance"] = "Now it means something else"
    cast.lead.ok("PUT", "scales/severity-10/", {"name": "S", "terms": terms, "base_version": 1})
    assert error(cast.expert.upload(SHEET, content)) == (409, "file", "scale_changed")
    cast.close_round()
    cast.open_round()
    assert error(cast.expert.upload("rounds/2/scoring-sheet/", content)) == (
        400,
        "file",
        "other_round",
    )


@pytest.fixture
def overtaken(cast, expert_id):
    """A sheet that holds 3, 3, 3, of an expert who has since answered 9, 8, 7 online."""
    cast.expert.rate("1", S=3, O=3, D=3)
    content = cast.expert.download(SHEET)
    cast.expert.rate("1", S=9, O=8, D=7)
    return content


def values(person):
    given = {key: value for chain, key, value in answers(person) if chain == "1"}
    return [given.get(key) for key in "SOD"]


def test_an_untouched_cell_does_not_undo_an_answer_that_was_changed_online(cast, overtaken):
    cast.expert.ok("PUT", "rounds/1/judgements/", [{"chain": "1", "criterion": "D", "clear": True}])
    edited = filled_in(overtaken, {"1": {"Reason for S": "Seen"}, "2": {"Sev": 4}})
    assert cast.expert.upload(SHEET, edited).json()["doubts"] == []
    assert values(cast.expert) == [9, 8, None]
    assert ("2", "S", 4) in answers(cast.expert)
    assert "Seen" in [x["reason"] for x in cast.expert.listed("rounds/1/judgements/")]


@pytest.mark.parametrize(("side", "severity"), [("", 5), ("theirs", 5), ("ours", 9)])
def test_an_answer_that_was_changed_in_both_places_is_a_listed_doubt(
    cast, overtaken, side, severity
):
    edited = filled_in(overtaken, {"1": {"Sev": 5, "Occ": 8}})
    doubts = cast.expert.upload(SHEET, edited, conflicts=side).json()["doubts"]
    assert [(x["cell"], x["code"]) for x in doubts] == [("H6", "conflict")]
    assert values(cast.expert) == [severity, 8, 7]


def test_the_page_asks_about_a_clash_before_it_saves_anything(cast, overtaken):
    edited = filled_in(overtaken, {"1": {"Sev": 5}})
    assert error(cast.expert.upload(SHEET, edited, conflicts="refuse")) == (409, "H6", "conflict")
    reply = cast.expert.submit("rounds/1/offline/", {"file": SimpleUploadedFile("a.xlsx", edited)})
    assert "H6: S of 1 was answered online too" in reply.text
    assert values(cast.expert) == [9, 8, 7]


def test_a_clash_does_not_tell_a_lead_what_the_expert_answered(cast, overtaken):
    receipts = [
        cast.lead.upload(f"{SHEET}?dry_run=true", filled_in(overtaken, {"1": {"Sev": x}})).json()
        for x in (9, 5)
    ]
    assert receipts[0] == receipts[1]
    assert [x["code"] for x in receipts[0]["doubts"]] == ["conflict"]


def test_a_sheet_that_does_not_say_what_it_held_replaces_every_answer(cast, overtaken):
    rows = [["" if x is None else x for x in row[:-1]] for row in cells_of(overtaken)["Scoring"]]
    assert cast.expert.upload(SHEET, xlsx(rows)).json()["doubts"] == []
    assert values(cast.expert) == [3, 3, 3]
