"""Each of these kills a fault that was planted in the rule, the writer, blindness or rights, and
that the other tests of its subject let through."""

import pytest

from risk.common.errors import ForbiddenError
from risk.document.evidence import document_input
from risk.document.reading import check_document
from risk.judging.rounds import open_round
from risk.models import Member, Study
from risk.rankings.inputs import stored_input
from risk.studies.access import member_of
from tests.support.invented import document


def value(cast, code="1", key="S"):
    return cast.lead.cells(code)[key]["value"]


def reveal(cast, *steps, number=1):
    for step in steps:
        cast.lead.ok("POST", f"rounds/{number}/{step}/", {"chains": ["1"]})


def test_cannot_judge_replaces_no_typed_rating(cast):
    cast.lead.type_in("1", S=9)
    cast.open_round()
    cast.expert.rate("1", S=None)
    cast.close_round()
    assert value(cast) == 9


def test_a_later_round_ends_the_contest_of_an_agreed_rating(cast):
    cast.open_round()
    cast.expert.rate("1", S=5)
    reveal(cast, "reveal")
    cast.lead.agree("1", S=5)
    reveal(cast, "revote")
    cast.expert.rate("1", S=9)
    cast.close_round()
    assert cast.lead.found("unsettled_dispute") == [("1", "S")]
    cast.open_round()
    cast.expert.rate("1", 2, S=9)
    cast.close_round(2)
    assert cast.lead.found("unsettled_dispute") == []


def test_agreeing_the_same_again_settles_a_later_vote(cast):
    cast.open_round()
    cast.expert.rate("1", S=5)
    reveal(cast, "reveal")
    cast.lead.agree("1", S=5)
    reveal(cast, "revote")
    cast.expert.rate("1", S=9)
    reveal(cast, "reveal")
    cast.lead.agree("1", S=5)
    assert cast.lead.found("unsettled_dispute") == []


def test_the_latest_measurement_stands_and_clearing_it_brings_back_no_older_one(cast):
    rounds = [{"measurements": [{"chain": "1", "criterion": "cost", "value": x}]} for x in (3, 8)]
    cast.lead.open_study(document({"1": ()}, criteria=[{"key": "cost"}]) | {"rounds": rounds})
    assert value(cast, key="cost") == 8
    cast.lead.ok(
        "PATCH", "worksheet/", {"ratings": [{"chain": "1", "criterion": "cost", "clear": True}]}
    )
    assert value(cast, key="cost") is None


def test_before_action_means_before_the_first_rating_after_action(cast):
    cast.lead.type_in("1", S=9, O=8, D=2)
    for achieved in (5, 3):
        cast.lead.ok("POST", "outcomes/", [{"chain": "1", "criterion": "O", "value": achieved}])
    [outcome] = cast.lead.listed("outcomes/")
    assert (outcome["before"]["rpn"], outcome["achieved"]["rpn"]) == (9 * 8 * 2, 9 * 3 * 2)


def test_a_revealed_chain_counts_at_once_and_no_other_does(cast):
    cast.open_round()
    for code in "12":
        cast.expert.rate(code, S=7)
    reveal(cast, "reveal")
    assert (value(cast), value(cast, "2")) == (7, None)
    answers = [
        x["chain"] for x in cast.viewer.listed("history/") if x["action"] == "judgement.saved"
    ]
    assert answers == ["1"]


def test_a_rating_that_is_carried_over_stands_in_the_new_round(cast):
    cast.open_round()
    cast.expert.rate("1", S=5, O=2)
    cast.colleague.rate("1", S=5, O=9)
    cast.close_round()
    cast.lead.agree("1", S=6)
    cast.lead.ok("POST", "rounds/1/further/")
    assert [cast.lead.cells("1")["S"][x] for x in ("value", "round")] == [6, 2]


def test_confirming_a_rating_does_not_confirm_a_blind_answer_to_the_old_text(cast):
    cast.open_round()
    cast.expert.rate("1", S=2)
    reveal(cast, "reveal", "revote")
    cast.expert.rate("1", S=3)
    cast.lead.edit("1", effect="Brake circuit is lost")
    cast.lead.ok("POST", "confirmations/", [{"chain": "1", "criterion": "S"}])
    cast.close_round()
    assert cast.lead.cells("1")["S"]["review"]


def test_a_deleted_chain_holds_no_place_in_the_top_ten(cast):
    """Chain 1 has RPN 40 or 50, Low either way, and is tenth or eleventh behind one at 45."""
    ratings = {f"big{n}": (8, 8, 8) for n in range(9)} | {"near": (5, 3, 3), "1": (5, (4, 5), 2)}
    cast.lead.open_study(document(ratings | {"last": (1, 1, 1)}))
    assert cast.lead.found("unsettled_dispute") == [("1", "O")]
    cast.lead.ok("DELETE", f"chains/{cast.lead.chain('near')['id']}/?confirm=true")
    assert cast.lead.found("unsettled_dispute") == []


def test_a_blind_priority_is_in_no_rankings_input(cast):
    cast.open_round(asks=["priorities"])
    cast.expert.ok("PUT", "rounds/1/priorities/", [{"chain": "1", "value": "high"}])
    assert stored_input(Study.objects.get())["priorities"] == []
    cast.close_round()
    assert stored_input(Study.objects.get())["priorities"] == [(0, 0, 2)]


def test_a_documents_unrevealed_answers_count_for_nothing():
    study = document({"1": (7, 3, 2), "2": (9, 9, 9)})
    study["rounds"][0] |= {"open": True, "ballots": [{"chain": "1", "revealed": True}]}
    assert {row[0] for row in document_input(check_document(study))["answers"]} == {0}


def test_a_right_that_was_lost_while_waiting_for_the_lock_is_gone(cast):
    waiting = member_of(cast.lead.user, cast.study)
    for person, role in ((cast.expert, "lead"), (cast.lead, "viewer")):
        member = Member.objects.get(user=person.user)
        cast.lead.ok("PATCH", f"members/{member.pk}/", {"role": role})
    with pytest.raises(ForbiddenError):
        open_round(waiting, {})


def test_an_expert_edits_texts_and_types_no_rating(cast):
    rating = {"chain": "1", "criterion": "S", "value": 2}
    assert cast.expert.refused("PATCH", "worksheet/", {"ratings": [rating]})[0] == 403
    row = {"failure_mode": "New", "ratings": {"S": 2}}
    assert cast.expert.refused("POST", "worksheet/rows/", {"rows": [row]})[0] == 403


def test_a_range_that_shares_one_end_with_the_base_is_another_rating(cast):
    cast.open_round()
    cast.lead.agree("1", S=[4, 9])
    stale = {"chain": "1", "criterion": "S", "value": 5, "reason": "Why", "base": 4}
    assert cast.lead.refused("PUT", "rounds/1/agreed/", [stale])[0] == 409


def test_the_token_of_an_account_that_is_switched_off_is_refused(cast):
    type(cast.expert.user).objects.filter(pk=cast.expert.user.pk).update(is_active=False)
    assert cast.expert.refused("GET", "worksheet/")[0] == 401
