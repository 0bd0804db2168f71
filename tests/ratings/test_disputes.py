"""A dispute that could change the outcome stays in sight until it is settled."""

import pytest

from tests.support.invented import document
from tests.support.sheets import pdf_text

WARNING = "The experts disagree, unsettled, where it could change the outcome: chain 1 (S)."


@pytest.fixture
def disputed(cast):
    cast.open_round()
    cast.expert.rate("1", S=10, O=5, D=7)
    cast.colleague.rate("1", S=2, O=5, D=7)
    cast.close_round()
    return cast


def in_sight(cast):
    """On the front page, in the ranking, in the audit and in a revision."""
    return [
        "could change the outcome" in cast.viewer.page(),
        "could change the outcome" in cast.lead.page(),
        WARNING in cast.lead.rank()["warnings"],
        cast.lead.found("unsettled_dispute") == [("1", "S")],
        cast.lead.ok("POST", "revisions/", {"ranking": None})["warnings"] == [WARNING],
    ]


def test_the_leads_next_step_is_to_settle_it_even_after_ranking(disputed):
    disputed.lead.rank()
    step = disputed.lead.get("next-step/")
    assert (step["code"], step["url"]) == ("settle", disputed.lead.page_url("rounds/1/agreement/"))
    assert disputed.expert.get("next-step/")["code"] == "read"


def test_it_stays_in_sight_through_later_rounds_on_other_chains(disputed):
    assert all(in_sight(disputed))
    disputed.open_round(kind="initial", chains=["3"])
    disputed.expert.rate("3", 2, S=1, O=1, D=1)
    assert all(in_sight(disputed))
    disputed.close_round(2)
    assert all(in_sight(disputed))
    assert "1 dispute that is not on this agenda" in disputed.lead.page("rounds/2/agreement/")
    assert "not on this agenda" not in disputed.lead.page("rounds/1/agreement/")


@pytest.mark.parametrize("way", ["agreeing", "typing", "voting", "deleting"])
def test_settling_it_takes_it_out_of_sight(disputed, way):
    lead = disputed.lead
    lead.type_in("3", S=1, O=1, D=1)
    if way == "agreeing":
        lead.agree("1", S=9)
    elif way == "typing":
        lead.type_in("1", "A recall", S=9)
    elif way == "voting":
        disputed.open_round()
        disputed.colleague.rate("1", 2, S=9)
        disputed.close_round(2)
    else:
        lead.ok("DELETE", f"chains/{lead.chain('1')['id']}/?confirm=true")
    assert not any(in_sight(disputed))


def test_a_blind_dispute_shows_nowhere(cast):
    cast.lead.type_in("3", S=1, O=1, D=1)
    cast.open_round()
    cast.expert.rate("1", S=10, O=5, D=7)
    cast.colleague.rate("1", S=2, O=5, D=7)
    assert not any(in_sight(cast))
    cast.lead.ok("POST", "rounds/1/reveal/", {"chains": ["1"]})
    assert all(in_sight(cast))


def test_a_vote_against_an_agreed_rating_unsettles_it(cast):
    cast.open_round()
    cast.expert.rate("1", S=3)
    cast.lead.ok("POST", "rounds/1/reveal/", {"chains": ["1"]})
    cast.lead.agree("1", S=3)
    cast.lead.ok("POST", "rounds/1/revote/", {"chains": ["1"]})
    cast.expert.rate("1", S=10)
    cast.close_round()
    assert cast.lead.found("unsettled_dispute") == [("1", "S")]


# Ten rivals with an RPN of 2 × 5 × 5 = 50. All of these chains have a low Action Priority.
RIVALS = {f"r{n}": (2, 5, 5) for n in range(10)}


@pytest.mark.parametrize(
    ("ratings", "keys"),
    [
        ({"1": ((10, 9), 5, 7)}, ""),
        ({"1": ((8, 7), 5, (7, 5))}, "D"),  # High or medium
        ({"1": ((9, 8), 1, 1)}, "S"),  # Low for both, but high severity for one
        ({"1": ((9, [7, 9]), 1, 1)}, ""),
        ({"1": ((2, 6), 1, 1)}, ""),  # Wide, and low for both
        ({"1": ((2, 5),)}, "S"),  # Wide, and nothing can tell what follows
        ({"1": ((2, 4),)}, ""),
        ({"1": ((10, None), 5, 7)}, ""),
        ({"1": (2, 5, (4, 5))} | RIVALS, "D"),  # 40, or level with the tenth
        ({"1": (2, 5, (4, 4, 6))} | RIVALS, "D"),  # 40 stands, and 60 would be first
        ({"1": (2, 5, (4, 6, 6))} | RIVALS, "D"),  # 60 stands, and 40 would be eleventh
        ({"1": (2, 5, (5, 6))} | RIVALS, ""),
        ({"1": (2, 5, (3, 4))} | RIVALS, ""),
        ({"1": (2, 5, (4, 5))} | RIVALS | {"r0": (1, 1, 1)}, ""),  # Tenth either way
        ({"1": (2, 5, (4, 6, 6))} | RIVALS | {"r0": (1, 1, 1)}, ""),
    ],
)
def test_which_disagreements_could_change_the_outcome(cast, ratings, keys):
    cast.lead.open_study(document(ratings))
    assert cast.lead.found("unsettled_dispute") == [("1", key) for key in keys]


def test_a_wide_spread_on_a_criterion_of_the_studys_own_could_too(cast):
    cast.lead.ok("POST", "criteria/", {"name": "Fuss", "levels": 5})
    cast.open_round()
    cast.expert.rate("1", S=2, O=2, D=2, fuss=1)
    cast.colleague.rate("1", fuss=3)
    cast.close_round()
    assert cast.lead.found("unsettled_dispute") == [("1", "fuss")]


@pytest.mark.parametrize("is_ranked", [False, True])
def test_the_page_freezes_it_only_once_acknowledged_and_the_revision_keeps_saying_so(
    disputed, is_ranked
):
    lead = disputed.lead
    form = {"ranking": lead.rank()["id"]} if is_ranked else {}
    assert lead.page("revisions/new/").count(WARNING) == 1
    assert lead.submit("revisions/new/", form).status_code == 200
    assert lead.listed("revisions/") == []
    lead.submit("revisions/new/", form | {"acknowledge_warnings": "on"})
    after = lead.listed("history/")[0]["after"]
    assert (after["warnings"], after["warnings_acknowledged"]) == ([WARNING], True)
    lead.agree("1", S=9)
    lead.open_study(lead.get("export/"))
    assert lead.page("revisions/1/").count(WARNING) == 1
    assert pdf_text(lead.download("revisions/1/report/")).count("The experts disagree") == 1
