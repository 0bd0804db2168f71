from collections import Counter
from itertools import product

import numpy as np

from methods.core.rpn_gap import ratings_with_product
from tests.support.cases import case, expected, scores
from tests.support.invented import document
from tests.support.ranking import places, ranked, step_rows

PRINTED, COMPUTED = expected("weaving")["printed"], expected("weaving")["computed"]


def by_mode(study):
    return ranked(study, "rpn-mean", level="failure-mode")


def test_total_rpns_are_equal():
    totals = Counter()
    for row in ranked(case("weaving"))["rows"]:
        totals[row["name"]] += row["score"]
    assert totals == PRINTED["rpn_sum_by_failure_mode"]
    assert {row["name"]: row["rpn"] for row in by_mode(case("weaving"))["rows"]} == totals


def test_the_mean_parts_the_failure_modes():
    rows = by_mode(case("weaving"))["rows"]
    assert {row["name"]: row["score"] for row in rows} == PRINTED["rpn_mean_by_failure_mode"]
    assert [(row["name"], row["rank"]) for row in rows] == [
        ("Machine oil stain", 1),
        ("Warp thread fault", 2),
    ]


def test_swapping_two_chains_ratings():
    study = case("weaving")
    for judgement in study["rounds"][0]["judgements"]:
        judgement["chain"] = {"A3": "B3", "B3": "A3"}.get(judgement["chain"], judgement["chain"])
    totals = [row["score"] for row in by_mode(study)["rows"]]
    assert totals == PRINTED["rpn_mean_after_swapping_the_ratings_of_A3_and_B3"]


def test_the_integer_programs_gaps():
    [(_one, _other, _now, totals_kept, rpns_kept)] = step_rows(by_mode(case("weaving")), "gap")
    assert totals_kept == PRINTED["largest_gap_with_rpns_and_factor_totals_fixed"]
    assert rpns_kept == COMPUTED["largest_gap_with_only_rpns_fixed"]


def test_the_totals_leave_one_set_of_ratings():
    rows = ranked(case("weaving"))["rows"]
    for mode in "AB":
        given = np.array([list(r["ratings"].values()) for r in rows if r["code"][0] == mode])
        options = [ratings_with_product(rpn, [np.arange(1, 11)] * 3) for rpn in given.prod(axis=1)]
        fits = sum((sum(choice) == given.sum(axis=0)).all() for choice in product(*options))
        assert fits == COMPUTED["ratings_that_satisfy_the_fixed_totals_per_failure_mode"]


def test_the_mean_only_splits_equal_rpns_and_then_severity_decides():
    chains = {"a": (10, 10, 1), "b": (3, 5, 7), "c": (4, 5, 5), "d": (5, 4, 5), "e": (5, 5, 4)}
    ranking = ranked(document(chains), "rpn-mean")
    assert places(ranking) == [("b", 1), ("a", 2), ("e", 3), ("d", 4), ("c", 5)]
    assert (scores(ranking)["a"], scores(ranking)["b"]) == (60.5, 60)


def test_the_sum():
    assert scores(ranked(document({"a": (10, 10, 1), "b": (3, 5, 7)}), "rpn-sum")) == {
        "a": 21,
        "b": 15,
    }


def test_a_failure_mode_with_a_blank_gets_no_total():
    study = case("weaving")
    del study["rounds"][0]["judgements"][0]
    ranking = by_mode(study)
    assert [row["name"] for row in ranking["rows"]] == ["Warp thread fault"]
    assert {row["code"] for row in ranking["unranked"]} == {"A1", "A2", "A3", "A4"}
