"""No lead replaces another's rating unseen."""

import pytest

STALE = (409, ("0.base", "stale_edit"))


@pytest.fixture
def leads(cast):
    cast.open_round()
    cast.expert.rate("1", S=10, O=5, D=7)
    cast.colleague.rate("1", S=2)
    cast.close_round()
    [member] = (x for x in cast.lead.listed("members/") if x["email"] == cast.colleague.email)
    cast.lead.ok("PATCH", f"members/{member['id']}/", {"role": "lead"})
    return cast.lead, cast.colleague


def agreed(**fields):
    return [{"chain": "1", "criterion": "S", "reason": "Mine"} | fields]


@pytest.mark.parametrize("second", [{"value": 3}, {"clear": True}, {"value": 9, "reason": "Other"}])
@pytest.mark.parametrize("base", [None, 8])
def test_an_agreed_rating_from_a_stale_base_is_refused(leads, second, base):
    leads[0].ok("PUT", "rounds/1/agreed/", agreed(value=9, base=None))
    assert leads[1].refused("PUT", "rounds/1/agreed/", agreed(**second, base=base)) == STALE
    [stored] = leads[1].listed("rounds/1/agreed/")
    assert (stored["value"], stored["recorded_by"]) == (9, "Lead")


def test_the_refusal_says_who_recorded_what_and_the_base_then_goes_through(leads):
    leads[0].agree("1", reason="A recall", S=[8, 10])
    reply = leads[1].send("PUT", "rounds/1/agreed/", agreed(value=3, base=None))
    assert "Lead has recorded 8–10 since you last saw this cell: “A recall”" in reply.text
    leads[1].ok("PUT", "rounds/1/agreed/", agreed(value=3, base=[8, 10]))
    assert leads[0].cells("1")["S"]["value"] == 3


def test_a_withdrawal_is_a_change_too(leads):
    leads[0].agree("1", S=9)
    leads[0].ok("PUT", "rounds/1/agreed/", agreed(clear=True, base=9))
    assert leads[1].refused("PUT", "rounds/1/agreed/", agreed(value=3, base=9)) == STALE


def test_a_request_that_is_sent_twice_is_recorded_once(leads):
    for _try in range(2):
        leads[0].ok("PUT", "rounds/1/agreed/", agreed(value=9, base=None))
    assert [x["action"] for x in leads[0].listed("history/")].count("agreed_rating.recorded") == 1


def test_a_program_that_sends_no_base_overwrites_as_it_did(leads):
    leads[0].agree("1", S=9)
    leads[1].agree("1", S=3)
    assert leads[0].cells("1")["S"]["value"] == 3


def test_in_a_follow_up_the_base_is_what_an_earlier_round_agreed(leads, cast):
    leads[0].agree("1", S=9)
    cast.open_round(kind="follow-up")
    assert leads[1].refused("PUT", "rounds/2/agreed/", agreed(value=3, base=8)) == STALE
    leads[1].ok("PUT", "rounds/2/agreed/", agreed(value=3, base=9))


def test_a_rating_after_action_names_the_value_that_it_replaces(leads):
    path, form = f"chains/{leads[0].chain('1')['id']}/achieved/", {"rating-O": 2, "seen-O": 5}
    assert 'name="seen-O" value="5"' in leads[1].page(path)
    leads[0].ok("POST", "outcomes/", agreed(criterion="O", value=4, base=5))
    assert leads[1].refused("POST", "outcomes/", agreed(criterion="O", value=2, base=5)) == STALE
    shown = leads[1].submit(path, form).text
    assert ("It is now: 4" in shown, 'name="seen-O" value="4"' in shown) == (True, True)
    assert len(leads[0].listed("rounds/")) == 2
    leads[1].submit(path, form | {"seen-O": 4})
    assert leads[0].cells("1")["O"]["value"] == 2
