import pytest

PATH = "rounds/1/judgements/"
GOOD = {"chain": "1", "criterion": "S", "value": 7}


def own(person):
    return {row["chain"] + row["criterion"]: row["value"] for row in person.listed(PATH)}


def test_saving_leaves_other_cells_and_other_people_untouched(cast):
    cast.open_round()
    cast.colleague.rate("1", S=2)
    cast.expert.rate("1", S="Major", O=[3, 5], D=None)
    cast.expert.rate("2", S="4")
    cast.expert.ok("PUT", PATH, [{"chain": "2", "criterion": "S", "clear": True}])
    assert own(cast.expert) == {"1S": 7, "1O": [3, 5], "1D": None}
    assert own(cast.colleague) == {"1S": 2}


@pytest.mark.parametrize(
    ("bad", "field", "code"),
    [
        ({"value": 11}, "1.value", "off_scale"),
        ({"value": 0}, "1.value", "off_scale"),
        ({"value": 6.5}, "1.value", "off_scale"),
        ({"value": True}, "1.value", "off_scale"),
        ({"value": {"a": 1}}, "1.value", "off_scale"),
        ({"value": [None, 3]}, "1.value", "off_scale"),
        ({"value": [6, 4]}, "1.value", "invalid_range"),
        ({"value": [1, 2, 3]}, "1.value", "invalid_range"),
        ({"chain": "99"}, "1.chain", "unknown_chain"),
        ({"criterion": "X"}, "1.criterion", "unknown_criterion"),
        ({"chain": "1", "value": 3}, "1.chain", "duplicate"),
        ({"clear": True}, "1", "invalid"),
        ({"expert": "E2"}, "1.expert", "unknown_field"),
        ({"reason": "x" * 10_001}, "1.reason", "limit"),
        ({"reason": "a\x00"}, "1.reason", "invalid"),
    ],
)
def test_one_bad_row_is_named_and_nothing_is_saved(cast, bad, field, code):
    cast.open_round()
    response = cast.expert.send("PUT", PATH, [GOOD, GOOD | {"chain": "2"} | bad])
    [error] = response.json()["errors"]
    assert (response.status_code, error["field"], error["code"]) == (400, field, code)
    assert error["message"].startswith("Row 2")
    assert own(cast.expert) == {}


@pytest.mark.parametrize(
    "body", ["", "{", "{}", "null", "[1]", "[NaN]", "[" * 5000, b"\xff\xfe\xfd"]
)
def test_a_body_that_is_no_list_of_judgements_is_refused(cast, body):
    cast.open_round()
    assert cast.expert.refused("PUT", PATH, body)[0] == 400


def test_a_closed_round_takes_nothing(cast):
    cast.open_round()
    cast.close_round()
    assert cast.expert.refused("PUT", PATH, [GOOD]) == (409, ("round", "round_closed"))
    assert cast.lead.refused("POST", "rounds/1/close/") == (409, ("round", "round_closed"))


def test_only_one_round_is_open_at_a_time(cast):
    cast.open_round()
    assert cast.lead.refused("POST", "rounds/", {}) == (409, ("", "round_open"))


def test_a_round_over_a_selection_takes_no_other_chain(cast):
    cast.open_round(chains=["3"])
    assert cast.expert.refused("PUT", PATH, [GOOD]) == (400, ("0.chain", "not_in_round"))


def test_severity_is_rated_once_for_chains_that_share_an_effect(cast):
    cast.open_round()
    cast.expert.ok("PUT", PATH, [GOOD | {"same_effect": True}])
    assert own(cast.expert) == {"1S": 7, "2S": 7}


def test_what_is_waiting_follows_the_round(cast):
    def waiting(person):
        return [step["code"] for step in person.listed("/waiting/")]

    cast.open_round(chains=["1"])
    assert [waiting(p) for p in (cast.lead, cast.expert, cast.viewer)] == [[], ["rate"], []]
    for expert in (cast.expert, cast.colleague):
        expert.rate("1", S=1, O=1, D=1)
    assert [waiting(p) for p in (cast.lead, cast.expert)] == [["close"], []]
