import pytest


def vote_again(cast, chain="1"):
    cast.lead.ok("POST", "rounds/1/revote/", {"chains": [chain]})


def reveal(cast):
    cast.lead.ok("POST", "rounds/1/reveal/", {"chains": ["1"]})


@pytest.fixture
def voted(cast):
    """The spreads are 8, 0 and 1."""
    cast.open_round()
    cast.expert.rate("1", S=10, O=5, D=7)
    cast.colleague.rate("1", S=2, O=5, D=6)
    reveal(cast)
    return cast


def test_a_second_vote_shows_how_far_the_team_has_come_once_it_is_revealed(voted):
    vote_again(voted)
    voted.colleague.rate("1", S=9, O=5, D=4)
    assert voted.lead.get("rounds/1/agreement/")["convergence"] is None
    reveal(voted)
    assert voted.lead.get("rounds/1/agreement/")["convergence"] == {
        "since_round": 1,
        "since_vote": 1,
        "narrower": 1,
        "unchanged": 1,
        "wider": 1,
        "mean_spread_before": (8 + 0 + 1) / 3,
        "mean_spread_now": (1 + 0 + 3) / 3,
        "still_disputed": 1,
    }
    assert "Since the first vote, the mean spread" in voted.viewer.page("rounds/1/agreement/")
    voted.lead.ok("PUT", "rounds/1/workshop/", {"chain": "1"})
    assert "Spread since the first vote: 8 → 1" in voted.lead.page("rounds/1/projector/")


def test_a_third_vote_is_set_beside_the_first_and_a_new_round_starts_afresh(voted):
    for severity in (5, 8):
        vote_again(voted)
        voted.colleague.rate("1", S=severity)
        reveal(voted)
    spreads = [x["spreads_since_first_vote"] for x in voted.lead.listed("rounds/1/cells/")]
    assert spreads == [[8, 2], None, None]
    voted.close_round()
    voted.open_round(kind="initial")
    voted.expert.rate("1", 2, S=10)
    voted.colleague.rate("1", 2, S=10)
    voted.close_round(2)
    assert voted.lead.get("rounds/2/agreement/")["convergence"] is None
