"""Priorities, orderings and interactions."""

import pytest

from tests.support.cases import case, expected, scores
from tests.support.cast import Person
from tests.support.invented import EVERY_ASK
from tests.support.ranking import ranked, step_rows


def ordering(criterion, text):
    pairs = [part.split(":") for part in text.split()]
    return {"criterion": criterion, "items": [{"item": i, "term": t} for i, t in pairs]}


def order_all(person, number, text):
    person.ok("PUT", f"rounds/{number}/orderings/", [ordering(key, text) for key in "SOD"])


def test_the_furniture_case_entered_through_the_api_gives_the_printed_scores(cast):
    study = case("furniture")
    [given] = study.pop("rounds")
    cast.lead.open_study(study | {"experts": []})
    cast.open_round(asks=["orderings", "weights", "interactions"])
    for key in "123":
        expert = Person(f"expert-{key}")
        expert.study = cast.lead.study
        cast.lead.ok("POST", "members/", {"email": expert.email, "role": "expert"})
        for kind in ("orderings", "interactions"):
            own = [dict(each) for each in given[kind] if each["expert"] == key]
            expert.ok("PUT", f"rounds/1/{kind}/", [each for each in own if each.pop("expert")])
    assert cast.lead.rank("fuzzy-gtma")["rows"] == []
    cast.close_round()
    ranking = cast.lead.rank("fuzzy-gtma", fucom="published")
    assert scores(ranking) == pytest.approx(expected("furniture")["printed"]["score"], abs=0.00051)


@pytest.mark.parametrize(
    ("text", "field", "code"),
    [
        ("1:equal 2:strong 3:weak", "1.items.2.term", "inconsistent"),
        ("1:weak 2:weak 3:weak", "1.items.0.term", "inconsistent"),
        ("1:equal 2:weak", "1.items", "incomplete"),
        ("1:equal 2:weak 2:weak", "1.items.2.item", "duplicate"),
        ("1:equal 2:weak 9:weak", "1.items.2.item", "not_in_round"),
        ("1:equal 2:weak 3:vast", "1.items.2.term", "off_scale"),
    ],
)
def test_a_faulty_ordering_is_explained_and_nothing_is_saved(cast, text, field, code):
    cast.open_round(asks=["orderings"])
    both = [ordering("S", "1:equal 2:weak 3:weak"), ordering("O", text)]
    assert cast.expert.refused("PUT", "rounds/1/orderings/", both) == (400, (field, code))
    assert cast.expert.listed("rounds/1/orderings/") == []


def test_a_round_takes_only_what_it_asks_for(cast):
    cast.open_round(asks=["weights"])
    for kind, row in (
        ("judgements", {"chain": "1", "criterion": "S", "value": 1}),
        ("priorities", {"chain": "1", "value": "low"}),
        ("orderings", ordering("S", "1:equal 2:weak 3:weak")),
        ("interactions", {"from": "S", "to": "O", "term": "weak"}),
    ):
        assert cast.expert.refused("PUT", f"rounds/1/{kind}/", [row])[0] == 409
    assert cast.lead.type_in("1", S=5)["lines"][0]["ratings"]["S"]["value"] == 5


def test_a_shortlist_has_two_to_fifty_chains(cast):
    asks = {"asks": ["orderings"]}
    assert cast.lead.refused("POST", "rounds/", asks | {"chains": ["1"]}) == (
        400,
        ("chains", "limit"),
    )
    cast.lead.ok("POST", "worksheet/rows/", {"rows": [{"failure_mode": "More"}] * 48})
    assert cast.lead.refused("POST", "rounds/", asks) == (400, ("chains", "limit"))


def test_progress_counts_every_part(cast):
    cast.open_round(asks=EVERY_ASK)
    order_all(cast.expert, 1, "1:equal 2:weak 3:weak")
    cast.expert.ok("PUT", "rounds/1/interactions/", [{"from": "S", "to": "O", "term": None}])
    cast.expert.ok("PUT", "rounds/1/priorities/", [{"chain": "1", "value": "low"}])
    own = cast.lead.listed("rounds/1/progress/")[1]
    assert (own["answered"], own["total"]) == (3 + 1 + 1, 9 + 3 + 3 + 1 + 6)


def test_chains_outside_the_shortlist_are_not_ranked_and_keep_their_flag(cast):
    cast.lead.type_in("3", S=10, O=1, D=1)
    cast.open_round(asks=["orderings"], chains=["1", "2"])
    order_all(cast.expert, 1, "2:equal 1:moderate")
    cast.close_round()
    ranking = cast.lead.rank("fuzzy-topsis")
    assert (ranking["settings"]["source"], list(scores(ranking))) == ("orderings", ["2", "1"])
    assert [(row["code"], row["high_severity"]) for row in ranking["unranked"]] == [("3", True)]
    assert list(scores(cast.lead.rank("fuzzy-topsis", source="ratings"))) == ["3"]


@pytest.mark.parametrize(
    ("kind", "shortlist", "experts"),
    [
        ("follow-up", "2:equal 1:weak", {"Expert", "Colleague"}),
        ("initial", "2:equal 1:weak", {"Expert"}),
        ("follow-up", "3:equal 1:weak", {"Expert"}),
    ],
)
def test_a_silent_experts_ordering_stands_in_a_follow_up_on_the_same_chains(
    cast, kind, shortlist, experts
):
    cast.open_round(asks=["orderings"], chains=["1", "2"])
    for person in (cast.expert, cast.colleague):
        order_all(person, 1, "1:equal 2:weak")
    cast.close_round()
    cast.open_round(asks=["orderings"], kind=kind, chains=[shortlist[0], "1"])
    order_all(cast.expert, 2, shortlist)
    cast.close_round(2)
    assert {row[0] for row in step_rows(cast.lead.rank("fuzzy-aras"), "priorities")} == experts


def test_a_deleted_chain_drops_out_of_the_orderings(cast):
    cast.open_round(asks=["orderings"])
    order_all(cast.expert, 1, "3:equal 2:weak 1:strong")
    cast.close_round()
    cast.lead.ok("DELETE", f"chains/{cast.lead.chain('3')['id']}/?confirm=true")
    assert list(scores(cast.lead.rank("fuzzy-topsis"))) == ["2", "1"]


def test_no_influence_is_left_out_of_the_pool_and_all_of_it_survives_an_export(cast):
    cast.open_round(asks=EVERY_ASK)
    for person, term in ((cast.expert, "strong"), (cast.colleague, None)):
        person.ok("PUT", "rounds/1/interactions/", [{"from": "O", "to": "S", "term": term}])
        person.ok("PUT", "rounds/1/orderings/", [ordering(None, "S:equal O:weak D:weak")])
        person.ok("PUT", "rounds/1/priorities/", [{"chain": "1", "value": "high"}])
        person.rate("1", S=5, O=5, D=5)
    cast.close_round()
    ranking, exported = cast.lead.rank("fuzzy-gtma"), cast.lead.get("export/")
    assert step_rows(ranking, "interactions") == [["O", "S", 4, 5, 6]]
    assert ranking["settings"]["weights"] == "fucom"
    assert ranked(exported, "fuzzy-gtma")["rows"] == ranking["rows"]
    cast.outsider.open_study(exported)
    assert cast.outsider.get("export/")["rounds"] == exported["rounds"]


def test_weights_fall_back_with_a_warning_when_a_criterion_is_added_after_the_ordering(cast):
    cast.open_round(asks=["weights"])
    cast.expert.ok("PUT", "rounds/1/orderings/", [ordering(None, "S:equal O:weak D:weak")])
    cast.close_round()
    cast.lead.ok("POST", "criteria/", {"name": "Cost"})
    assert "leave out Cost" in cast.lead.rank("fuzzy-topsis")["warnings"][0]
    body = {"method": "grey", "params": {"weights": "fucom"}}
    assert cast.lead.refused("POST", "rankings/", body) == (400, ("params.weights", "cannot_run"))


def test_a_shorter_shortlist_names_the_chains_that_it_drops(cast):
    for number, chains in ((1, "123"), (2, "12")):
        cast.open_round(asks=["orderings"], chains=list(chains))
        order_all(cast.expert, number, " ".join(f"{code}:equal" for code in chains))
        cast.close_round(number)
    assert "and so not ranked: 3." in cast.lead.rank("fuzzy-topsis")["warnings"][0]


def test_a_comparison_never_sets_ratings_against_orderings(cast):
    cast.open_round(asks=["orderings"])
    order_all(cast.expert, 1, "1:equal 2:weak 3:weak")
    cast.close_round()
    body = {"methods": ["rpn", "fuzzy-topsis"]}
    rankings = cast.lead.ok("POST", "comparisons/", body)["rankings"]
    assert rankings[1]["params"] == {"source": "ratings"}
    body["params"] = {"source": "orderings"}
    assert cast.lead.refused("POST", "comparisons/", body) == (400, ("params.source", "invalid"))
