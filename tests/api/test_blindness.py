"""What revealing and closing show. test_no_leak.py checks that nothing shows before."""

from tests.support.cases import case


def test_who_has_answered_is_visible(cast):
    cast.open_round()
    for chain in "123":
        cast.expert.rate(chain, S=1, O=None, D=1)
    cast.colleague.rate("1", S=1)
    progress = cast.lead.listed("rounds/1/progress/")
    assert [(p["name"], p["answered"], p["total"], p["finished"]) for p in progress] == [
        ("Colleague", 1, 9, False),
        ("Expert", 9, 9, True),
    ]


def values_seen_by(person):
    rows = person.listed("rounds/1/judgements/")
    return [(row["chain"], row["ballot"], row["value"]) for row in rows]


def test_revealing_shows_one_chain_and_closing_shows_all(cast):
    cast.open_round()
    cast.expert.rate("1", S=4)
    cast.expert.rate("2", S=6)
    assert values_seen_by(cast.lead) == []
    cast.lead.ok("POST", "rounds/1/reveal/", {"chains": ["1"]})
    assert values_seen_by(cast.viewer) == [("1", 1, 4)]
    assert cast.lead.get("export/")["withheld"]["unrevealed_answers"] == 1
    late = [{"chain": "1", "criterion": "S", "value": 4}]
    assert cast.colleague.refused("PUT", "rounds/1/judgements/", late) == (
        409,
        ("0.chain", "chain_revealed"),
    )
    cast.close_round()
    assert values_seen_by(cast.viewer) == [("1", 1, 4), ("2", 1, 6)]
    assert "withheld" not in cast.lead.get("export/")


def test_a_second_vote_is_blind_again_and_the_first_is_kept(cast):
    cast.open_round()
    cast.expert.rate("1", S=4, O=1, D=1)
    cast.lead.ok("POST", "rounds/1/reveal/", {"chains": ["1"]})
    cast.lead.ok("POST", "rounds/1/revote/", {"chains": ["1"]})
    cast.expert.rate("1", S=9)
    assert cast.lead.rank()["rows"][0]["score"] == 4
    assert {"value": 9, "reason": "", "round": 1} not in [
        entry["after"] for entry in cast.lead.listed("history/")
    ]
    cast.close_round()
    assert cast.lead.rank()["rows"][0]["score"] == 9
    assert {("1", 1, 4), ("1", 2, 9)} <= set(values_seen_by(cast.lead))


def test_orderings_and_interactions_are_withheld_until_the_close(cast):
    document = case("furniture")
    document["rounds"][0]["open"] = True
    cast.lead.open_study(document)
    assert not {"orderings", "interactions"} & set(cast.lead.get("export/")["rounds"][0])
    cast.close_round()
    assert {"orderings", "interactions"} <= set(cast.lead.get("export/")["rounds"][0])
