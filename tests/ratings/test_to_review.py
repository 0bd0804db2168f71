"""A rating is to review once what it rated has changed."""

import pytest

from tests.support.cases import scores
from tests.support.sheets import filled_in

LOST = "Brake circuit is lost"


def marked(person, code="1"):
    return "".join(key for key, cell in person.cells(code).items() if cell["review"])


def confirm(person, key, code="1"):
    return person.ok("POST", "confirmations/", [{"chain": code, "criterion": key}])


@pytest.fixture
def lead(cast):
    cast.lead.edit("1", effect="Scratch")
    cast.lead.type_in("1", S=2, O=3, D=4)
    return cast.lead


def test_the_value_stands_and_is_marked_everywhere_until_it_is_confirmed(lead, cast):
    def signs():
        warnings = [x for x in lead.rank()["warnings"] if "to review" in x]
        filtered = [x["chain"]["code"] for x in lead.listed("worksheet/?show=review")]
        pages = ("", f"chains/{lead.chain('1')['id']}/")
        on_pages = ["to review" in cast.viewer.page(path) for path in pages]
        return marked(lead), warnings, lead.found("rated_before_edit"), filtered, on_pages

    unmarked = signs()
    assert unmarked == ("", [], [], [], [False, False])
    cast.expert.edit("1", effect=LOST)
    warning = "These ratings are to review, because what they rated has changed since: chain 1 (S)."
    assert signs() == ("S", [warning], [("1", "S")], ["1"], [True, True])
    assert "when the effect read “Scratch”" in cast.viewer.page("findings/")
    assert scores(ranking := lead.rank()) == {"1": 24}

    assert confirm(lead, "S")["lines"][0]["ratings"]["S"]["review"] is False
    assert lead.get(f"rankings/{ranking['id']}/")["outdated"]
    entry = lead.listed("history/")[0]
    assert [entry[x] for x in ("action", "criterion", "after")] == [
        "rating.confirmed",
        "S",
        {"value": 2},
    ]
    assert signs() == unmarked


@pytest.mark.parametrize(
    ("field", "keys"),
    [("effect", "S"), ("cause", "OD"), ("prevention", "O"), ("detection", "D"), ("notes", "")],
)
def test_each_text_bears_on_its_own_ratings(lead, field, keys):
    ranking, chain = lead.rank(), lead.chain("1")
    edit = {"kind": "chain", "id": chain["id"], "field": field, "value": "Something else"}
    lines = lead.ok("PATCH", "worksheet/", {"cells": [edit]})["lines"]
    assert marked(lead) == keys
    assert [x["chain"]["code"] for x in lines] == (["1"] if keys else [])
    assert lead.get(f"rankings/{ranking['id']}/")["outdated"] is bool(keys)


def test_the_modes_name_bears_on_all_ratings_of_all_its_chains_and_on_no_measurement(lead):
    for criterion in ({"name": "Cost"}, {"name": "Fuss", "levels": 5}):
        lead.ok("POST", "criteria/", criterion)
    lead.type_in("2", S=5, cost=100, fuss=2)
    lead.type_in("3", S=5)
    lead.ok("PATCH", f"failure-modes/{lead.chain('1')['failure_mode']}/", {"name": "Overfilled"})
    assert [marked(lead, code) for code in "123"] == ["SOD", "Sfuss", ""]


def test_so_does_a_move_to_another_mode_and_moving_back_undoes_it(lead):
    chain = lead.chain("1")
    lead.ok("POST", f"chains/{chain['id']}/move/", {"offset": 1})
    assert marked(lead) == ""
    for mode, keys in ((lead.chain("3")["failure_mode"], "SOD"), (chain["failure_mode"], "")):
        lead.ok("POST", f"chains/{chain['id']}/move/", {"parent": mode})
        assert marked(lead) == keys


@pytest.mark.parametrize(
    ("edits", "keys"),
    [
        (["  scratch. "], ""),
        (["Scrach"], ""),
        ([LOST, "Scratch"], ""),
        (["", "Scratch"], ""),
        ([""], "S"),
        (["", LOST], "S"),
        ([f"Scratch\n{LOST}"], "S"),
        (["Scretch", "Stretch"], "S"),
    ],
)
def test_what_counts_is_how_the_text_differs_from_the_one_that_was_rated(lead, edits, keys):
    for text in edits:
        lead.edit("1", effect=text)
    assert marked(lead) == keys


def test_filling_a_blank_does_not_count_and_changing_it_then_does(cast):
    cast.lead.type_in("2", O=3)
    for text, keys in (("Weekly rinse", ""), ("Yearly rinse", "O")):
        cast.lead.edit("2", prevention=text)
        assert marked(cast.lead, "2") == keys


def test_the_order_of_effects_means_nothing(lead):
    lead.edit("1", effect="Scratch\nNoise")
    confirm(lead, "S")
    lead.edit("1", effect="Noise\nScratch")
    assert marked(lead) == ""


@pytest.mark.parametrize("value", [2, 10])
def test_typing_it_again_clears_the_mark(lead, value):
    lead.edit("1", effect=LOST)
    lead.type_in("1", S=value)
    assert marked(lead) == ""


def test_a_new_round_clears_it_once_revealed_and_cannot_judge_does_not(lead, cast):
    lead.edit("1", effect=LOST, detection="None")
    cast.open_round()
    cast.expert.rate("1", S=10, D=None)
    assert marked(lead) == "SD"
    cast.close_round()
    assert marked(lead) == "D"


def test_a_follow_up_clears_it_though_one_expert_stays_silent(cast):
    cast.open_round()
    cast.expert.rate("1", S=2)
    cast.colleague.rate("1", S=2)
    cast.close_round()
    cast.lead.edit("1", effect=LOST)
    assert marked(cast.lead) == "S"
    cast.open_round()
    cast.expert.rate("1", 2, S=2)
    cast.close_round(2)
    assert marked(cast.lead) == ""


@pytest.mark.parametrize(("answers_again", "keys"), [(False, "S"), (True, "")])
def test_an_edit_during_a_blind_round_marks_the_answers_from_before_it(cast, answers_again, keys):
    cast.open_round()
    cast.expert.rate("1", S=2)
    cast.lead.edit("1", effect=LOST)
    cast.colleague.rate("1", S=2)
    if answers_again:
        cast.expert.rate("1", S=2)
    assert (marked(cast.lead), cast.lead.found("rated_before_edit")) == ("", [])
    cast.close_round()
    assert marked(cast.lead) == keys


def test_an_answer_from_a_page_or_sheet_with_the_old_text_is_to_review(cast):
    cast.open_round()
    sheet = cast.expert.download("rounds/1/scoring-sheet/")
    cast.lead.edit("1", effect=LOST, prevention="None", detection="None")
    cast.expert.upload("rounds/1/scoring-sheet/", filled_in(sheet, {"1": {"S": 2}}))
    answers = [
        {"chain": "1", "criterion": key, "value": 3, "text_version": version}
        for key, version in (("O", 0), ("D", 99))
    ]
    cast.expert.ok("PUT", "rounds/1/judgements/", answers)
    cast.close_round()
    assert marked(cast.lead) == "SO"


def test_accepting_in_bulk_and_carrying_over_keep_the_mark_and_agreeing_clears_it(cast):
    cast.open_round()
    cast.expert.rate("1", S=2, O=2, D=5)
    cast.colleague.rate("1", S=2, O=9, D=5)
    cast.close_round()
    cast.lead.edit("1", effect=LOST)
    cast.lead.ok("POST", "rounds/1/accept/")
    cast.lead.ok("POST", "rounds/1/further/")
    assert (cast.lead.cells("1")["S"]["round"], marked(cast.lead)) == (2, "S")
    cast.lead.agree("1", 2, S=2)
    assert marked(cast.lead) == ""


def test_confirming_takes_the_named_cell_alone_and_touches_no_blind_answer(cast):
    cast.open_round()
    cast.expert.rate("1", O=2, D=5)
    cast.close_round()
    cast.open_round()
    cast.expert.rate("1", 2, O=3)
    cast.lead.edit("1", cause="A worn pump")
    confirm(cast.lead, "O")
    assert marked(cast.lead) == "D"
    cast.close_round(2)
    assert marked(cast.lead) == "OD"


def test_confirming_a_typed_rating_does_not_confirm_the_answers_beneath_it(cast):
    cast.open_round()
    cast.expert.rate("1", S=2)
    cast.close_round()
    cast.lead.type_in("1", S=9)
    cast.lead.edit("1", effect=LOST)
    confirm(cast.lead, "S")
    cast.lead.ok(
        "PATCH", "worksheet/", {"ratings": [{"chain": "1", "criterion": "S", "clear": True}]}
    )
    assert marked(cast.lead) == "S"


def test_a_confirmation_is_all_or_none_and_not_for_a_text_that_was_not_seen(lead):
    seen = lead.edit("1", effect=LOST)["text_version"]
    cell = {"chain": "1", "criterion": "S"}
    refusal = lead.refused("POST", "confirmations/", [cell, cell | {"chain": "9"}])
    assert refusal == (400, ("1.chain", "unknown_chain"))
    lead.edit("1", effect="Fire")
    refusal = lead.refused("POST", "confirmations/", [cell | {"text_version": seen}])
    assert (refusal, marked(lead)) == ((409, ("0.text_version", "stale_edit")), "S")


def test_confirming_what_is_not_to_review_changes_nothing(lead):
    history = lead.listed("history/")
    confirm(lead, "S")
    confirm(lead, "S", "3")
    assert lead.listed("history/") == history


def test_an_imported_workbook_marks_what_it_rewords_and_does_not_rate_again(lead):
    changes = {"1": {"Potential effects": LOST, "Current prevention": "None", "Occurrence [": 9}}
    reply = lead.upload("import/", filled_in(lead.download("export/?as=xlsx"), changes))
    assert (reply.status_code, marked(lead), lead.cells("1")["O"]["value"]) == (200, "S", 9)


def test_marks_travel_with_a_document_a_copy_and_a_revision(lead):
    lead.edit("1", effect=LOST, detection="None")
    confirm(lead, "D")
    assert "chain 1 (S)" in lead.ok("POST", "revisions/", {})["warnings"][0]
    lead.open_study(lead.get("export/"))
    assert marked(lead) == "S"
    lead.study = lead.ok("POST", "copy/", {"name": "Copy", "ratings": True})["id"]
    assert marked(lead) == "S"
    lead.study = lead.ok("POST", "copy/", {"name": "Unrated"})["id"]
    assert "Scratch" not in str(lead.get("export/"))


def test_a_document_cannot_rate_a_text_that_it_does_not_have(lead):
    document = lead.get("export/")
    document["rounds"][0]["agreed"][0]["text_version"] = 2
    refusal = lead.refused("POST", "/studies/import/", document)
    assert refusal == (400, ("rounds.0.agreed.0.text_version", "invalid"))


def test_the_audit_and_the_chains_page_confirm_with_one_button(lead):
    chain = lead.edit("1", cause="A worn pump")
    path = f"chains/{chain['id']}/confirm/"
    assert lead.submit(path, {"criterion": "O", "audit": ""}).url == lead.page_url("findings/")
    assert lead.submit(path, {"criterion": "D", "text_version": 0}).status_code == 409
    assert lead.submit(path, {}).status_code == 400
    assert marked(lead) == "D"
