import random

import pytest

from methods.registry import METHODS
from tests.support.cases import case
from tests.support.invented import document
from tests.support.ranking import measured, ranked


def intervals(ranking):
    return {row["code"]: (row["rank_low"], row["rank_high"]) for row in ranking["rows"]}


def tenth_place_contest(contender):
    """Nine chains far ahead, and one with an RPN of 5 that the contender may pass."""
    chains = {f"top{n}": (10, 10, n) for n in range(1, 10)} | {"rival": (5, 1, 1)}
    rows = ranked(document(chains | {"x": (contender, 1, 1)}), stability=True)["rows"]
    return next(row for row in rows if row["code"] == "x")


def test_resampled_experts_give_the_binomial_share():
    # The median is 9 when that expert is drawn at least twice in three: 7/27.
    row = tenth_place_contest((9, 2, 2))
    assert row["top_share"] == pytest.approx(7 / 27, abs=0.04)
    assert (row["rank_low"], row["rank"], row["rank_high"]) == (10, 11, 11)


def test_a_range_is_drawn_level_by_level():
    # 5 and 6 of the six levels reach the rival.
    assert tenth_place_contest([1, 6])["top_share"] == pytest.approx(1 / 3, abs=0.04)


def test_the_interval_leaves_out_what_happens_in_under_one_draw_in_twenty():
    # Chain a leads only if all three draws are its one admirer: 1/27.
    study = document({"a": ((10, 1, 1), 1, 1), "b": ((8, 8, 8), 1, 1)})
    assert intervals(ranked(study, pool="mean", stability=True, draws=2000)) == {
        "b": (1, 1),
        "a": (2, 2),
    }


def test_shaken_weights_unsettle_a_near_tie_and_not_a_clear_lead():
    chains = {"a": (10, 1), "b": (1.1, 10), "c": (1, 1)}
    ranking = ranked(
        document(chains, criteria=measured("higher", "higher")), "grey", stability=True
    )
    assert intervals(ranking) == {"a": (1, 2), "b": (1, 2), "c": (3, 3)}
    assert "reflect only the weights" in ranking["warnings"][-1]


def test_an_agreed_rating_is_not_drawn_again():
    study = document({"a": ((9, 2, 2), 1, 1), "b": (5, 1, 1)})
    study["rounds"][0]["agreed"] = [{"chain": "a", "criterion": "S", "value": 2}]
    ranking = ranked(study, stability=True, draws=50)
    assert intervals(ranking) == {"b": (1, 1), "a": (2, 2)}
    assert ranking["stability"]["varied"] == []


def test_the_seed_and_not_the_order_of_the_input_decides_the_draws():
    def shares(study, seed):
        rows = ranked(study, "grey", stability=True, draws=60, seed=seed)["rows"]
        return [(row["code"], row["top_share"], row["rank_high"]) for row in rows]

    shuffled = case("brake-hoses")
    for name in ("criteria", "experts", "processes"):
        shuffled[name].reverse()
    random.Random(0).shuffle(shuffled["rounds"][0]["judgements"])
    assert shares(shuffled, 1) == shares(case("brake-hoses"), 1) != shares(shuffled, 2)


@pytest.mark.parametrize("level", ["chain", "failure-mode"])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_takes_it_and_its_ranks_stay_as_they_were(method, level):
    name = (
        "steel-mill"
        if method == "rough-set"
        else "furniture"
        if METHODS[method].is_fuzzy
        else "brake-hoses"
    )
    rows = ranked(case(name), method, level=level, stability=True, draws=20)["rows"]
    plain = ranked(case(name), method, level=level)["rows"]
    assert [(row["code"], row["score"]) for row in rows] == [
        (row["code"], row["score"]) for row in plain
    ]
    assert all(1 <= row["rank_low"] <= row["rank"] <= row["rank_high"] <= len(rows) for row in rows)
    if method != "rough-set":
        assert any(row["rank_low"] < row["rank_high"] for row in rows)
