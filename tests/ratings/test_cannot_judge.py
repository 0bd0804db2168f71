"""On its own, "can't judge" replaces nothing."""

import pytest

from tests.support.cases import scores
from tests.support.invented import ACTION


@pytest.fixture
def rated(cast):
    cast.open_round()
    cast.expert.rate("1", S=10, O=5, D=7)
    cast.close_round()
    return cast


@pytest.mark.parametrize("kind", ["after-action", "follow-up", "initial"])
def test_a_chain_keeps_the_severity_that_its_only_expert_cannot_judge_again(rated, kind):
    lead = rated.lead
    rated.open_round(kind=kind)
    rated.expert.rate("1", 2, S=None, O=4, D=7)
    rated.close_round(2)
    for _also_from_its_document in range(2):
        assert scores(lead.rank()) == {"1": 10 * 4 * 7}
        assert (lead.cells("1")["S"]["value"], lead.cells("1")["S"]["round"]) == (10, 1)
        assert lead.found("no_action") == [("1", None)]
        assert [x["total_rpn"] for x in lead.listed("risk-over-time/")] == [350, 280]
        lead.open_study(lead.get("export/"))


def test_nor_does_a_second_vote_replace_the_first(cast):
    cast.open_round()
    cast.expert.rate("1", S=10, O=5, D=7)
    for step in ("reveal", "revote"):
        cast.lead.ok("POST", f"rounds/1/{step}/", {"chains": ["1"]})
    cast.expert.rate("1", S=None, O=4)
    cast.close_round()
    assert scores(cast.lead.rank()) == {"1": 280}


def test_beside_a_colleagues_rating_it_does_withdraw_ones_own(rated):
    rated.open_round(kind="follow-up")
    rated.expert.rate("1", 2, S=None)
    rated.colleague.rate("1", 2, S=3)
    rated.close_round(2)
    assert scores(rated.lead.rank()) == {"1": 3 * 5 * 7}


def test_where_nothing_stood_the_list_says_that_nobody_could_judge(cast):
    cast.open_round()
    cast.expert.rate("1", S=None, O=4, D=7)
    cast.expert.rate("2", S=1, O=1, D=1)
    cast.close_round()
    assert cast.lead.rank()["unranked"][0]["reason"] == "No severity rating: nobody could judge it"


def test_a_later_rating_is_no_achievement_of_a_round_that_could_not_judge(rated):
    rated.lead.ok("POST", "actions/", ACTION)
    for number, kind, severity in ((2, "after-action", None), (3, "follow-up", 9)):
        rated.open_round(kind=kind)
        rated.expert.rate("1", number, S=severity)
        rated.close_round(number)
    [outcome] = rated.lead.listed("outcomes/")
    assert (outcome["before"]["rpn"], outcome["achieved"]) == (9 * 5 * 7, None)


def test_the_fuzzy_methods_go_on_ranking_by_orderings(cast):
    cast.open_round(asks=["orderings"])
    items = [{"item": code, "term": "equal"} for code in "321"]
    cast.expert.ok("PUT", "rounds/1/orderings/", [{"criterion": x, "items": items} for x in "SOD"])
    cast.close_round()
    cast.open_round()
    cast.expert.rate("1", 2, S=None)
    cast.close_round(2)
    assert cast.lead.rank("fuzzy-topsis")["settings"]["source"] == "orderings"
