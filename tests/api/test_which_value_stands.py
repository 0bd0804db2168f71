import pytest

from tests.support.cases import scores


@pytest.fixture
def rated(cast):
    """Round 1 pools to 5 × 6 × 2 for chain 1, and 3 × 3 × 3 for chain 2."""
    cast.open_round()
    cast.expert.rate("1", S=5, O=4, D=2)
    cast.colleague.rate("1", S=5, O=6, D=2)
    cast.expert.rate("2", S=3, O=3, D=3)
    cast.close_round()
    return cast


def second_round(cast, kind, **values):
    cast.open_round(kind=kind, chains=["1"])
    cast.expert.rate("1", 2, **values)
    cast.close_round(2)


def test_in_a_follow_up_a_silent_expert_keeps_their_answer(rated):
    second_round(rated, "follow-up", O=2)
    assert scores(rated.lead.rank(pool="mean")) == {"1": 5 * 4 * 2, "2": 27}


def test_after_action_one_new_answer_replaces_even_an_agreed_rating(rated):
    rated.lead.type_in("1", "Agreed in the meeting", O=7)
    second_round(rated, "after-action", O=2)
    ranking = rated.lead.rank()
    assert scores(ranking) == {"1": 5 * 2 * 2, "2": 27}
    sources = ranking["rows"][1]["sources"]
    assert (sources["O"]["round"], sources["S"]["round"]) == (2, 1)
    assert scores(rated.lead.rank(round=1)) == {"1": 5 * 7 * 2, "2": 27}


def test_overriding_several_experts_needs_a_reason_and_clearing_restores_the_pool(rated):
    cell = {"chain": "1", "criterion": "O"}
    assert rated.lead.refused("PATCH", "worksheet/", {"ratings": [cell | {"value": 1}]}) == (
        400,
        ("ratings.0.reason", "reason_required"),
    )
    assert rated.lead.type_in("1", "New data", O=1)["lines"][0]["rpn"] == 10
    cleared = rated.lead.ok("PATCH", "worksheet/", {"ratings": [cell | {"clear": True}]})
    assert cleared["lines"][0]["rpn"] == 60


def test_typed_ratings_need_no_round_and_give_way_to_one(cast):
    cast.lead.type_in("1", S=2, O=3, D=4)
    assert scores(cast.lead.rank()) == {"1": 24}
    assert cast.lead.listed("rounds/") == []
    assert cast.open_round() == 1
    typed = {"ratings": [{"chain": "1", "criterion": "S", "value": 9}]}
    assert cast.lead.refused("PATCH", "worksheet/", typed) == (
        409,
        ("ratings.0.value", "round_open"),
    )
    cast.expert.rate("1", S=10)
    cast.close_round()
    assert scores(cast.lead.rank()) == {"1": 120}


def test_an_expert_cannot_type_over_the_team(rated):
    typed = {"ratings": [{"chain": "2", "criterion": "S", "value": 9}]}
    assert rated.expert.refused("PATCH", "worksheet/", typed)[0] == 403


def test_an_earlier_ranking_never_changes_and_is_shown_as_outdated(rated):
    first = rated.lead.rank()
    rated.lead.ok("PATCH", f"chains/{rated.lead.chain('1')['id']}/", {"notes": "No bearing"})
    assert rated.viewer.get(f"rankings/{first['id']}/") == first
    rated.lead.type_in("2", S=10)
    assert rated.viewer.get(f"rankings/{first['id']}/") == first | {"outdated": True}
    assert "Outdated." in rated.viewer.page(f"rankings/{first['id']}/")


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "method"),
        ({"method": "guess"}, "method"),
        ({"method": "rpn", "round": 7}, "round"),
        ({"method": "rpn", "params": {"pool": "mode"}}, "params.pool"),
        ({"method": "rpn", "params": {"weights": "equal"}}, "params.weights"),
        ({"method": "grey", "params": {"zeta": 0}}, "params.zeta"),
        ({"method": "grey", "params": {"weights": {"S": 1, "O": 1}}}, "params.weights.D"),
        ({"method": "grey", "params": {"weights": {"S": -1}}}, "params.weights.S"),
        ({"method": "grey", "params": {"weights": {"X": 1}}}, "params.weights.X"),
        ({"method": "grey", "params": {"weights": dict.fromkeys("SOD", 0)}}, "params.weights"),
    ],
)
def test_a_bad_request_for_a_ranking_is_refused_at_once(cast, body, field):
    status, (named, _code) = cast.lead.refused("POST", "rankings/", body)
    assert (status, named) == (400, field)
    assert cast.lead.listed("rankings/") == []


@pytest.mark.parametrize("kind", ["follow-up", "after-action"])
def test_cannot_judge_does_not_undo_an_agreed_rating(rated, kind):
    rated.lead.type_in("1", "A recall", S=10)
    second_round(rated, kind, S=None)
    row = rated.lead.rank()["rows"][0]
    assert (row["score"], row["high_severity"]) == (10 * 6 * 2, True)


@pytest.mark.parametrize(("second_vote", "warns"), [(10, True), (3, False), (4, False)])
def test_an_agreed_rating_wins_over_a_later_vote_and_warns_if_minds_changed(
    cast, second_vote, warns
):
    cast.open_round()
    cast.expert.rate("1", S=3, O=1, D=1)
    cast.lead.ok("POST", "rounds/1/reveal/", {"chains": ["1"]})
    cast.lead.type_in("1", S=4)
    cast.lead.ok("POST", "rounds/1/revote/", {"chains": ["1"]})
    cast.expert.rate("1", S=second_vote)
    cast.close_round()
    cast.lead.open_study(cast.lead.get("export/"))
    ranking, agenda = cast.lead.rank(), cast.lead.get("rounds/1/agreement/")["agenda"]
    assert scores(ranking) == {"1": 4}
    assert (
        any("a later vote differs from it: chain 1 (S)" in w for w in ranking["warnings"]) is warns
    )
    assert [cell["disputes"] for cell in agenda] == [["contested"]] * warns
    cast.lead.ok(
        "PUT", "rounds/1/agreed/", [{"chain": "1", "criterion": "S", "value": 4, "reason": "Still"}]
    )
    assert cast.lead.get("rounds/1/agreement/")["agenda"] == []


def test_a_follow_up_that_replaces_an_agreed_rating_says_so(rated):
    rated.lead.type_in("1", "A recall", S=10)
    second_round(rated, "follow-up", S=5)
    ranking = rated.lead.rank()
    assert scores(ranking)["1"] == 60
    assert any("no longer counts" in each for each in ranking["warnings"])
