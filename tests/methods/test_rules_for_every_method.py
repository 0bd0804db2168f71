import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.core.pooling import RULES
from methods.core.types import MethodRefusalError
from methods.registry import METHODS
from tests.support.cases import scores
from tests.support.invented import document
from tests.support.ranking import places
from tests.support.ranking import ranked as ranked_as_given

every_method = pytest.mark.parametrize("method", METHODS)
rating = st.integers(1, 10)
answers = st.lists(st.none() | rating, min_size=1, max_size=4).map(tuple)
studies = st.dictionaries(st.sampled_from("abcdef"), st.tuples(*[answers] * 3), min_size=1)
FIVE = [
    {"key": key, "scale": f"{name}-5"}
    for key, name in zip("SOD", ("severity", "occurrence", "detection"), strict=True)
]


def ranked(study, method="rpn", **params):
    """With a priority for every chain, which rough sets need."""
    study["rounds"][0]["priorities"] = [
        {"expert": "e0", "chain": mode["chains"][0]["code"], "value": "high"}
        for mode in study["processes"][0]["failure_modes"]
    ]
    return ranked_as_given(study, method, **params)


@every_method
@given(studies, st.sampled_from(list(RULES)), st.integers(0, 99))
def test_the_order_of_the_input_changes_nothing(method, ratings, pool, seed):
    study = document(ratings)
    before = ranked(study, method, pool=pool)
    for rows in (
        study["criteria"],
        study["experts"],
        study["processes"][0]["failure_modes"],
        study["rounds"][0]["judgements"],
    ):
        random.Random(seed).shuffle(rows)
    after = ranked(study, method, pool=pool)
    assert places(after) == places(before)
    assert scores(after) == pytest.approx(scores(before))
    assert len(after["rows"]) + len(after["unranked"]) == len(ratings)
    json.dumps(after, allow_nan=False)


@every_method
@given(st.tuples(rating, rating, rating), st.tuples(rating, rating, rating))
def test_a_chain_that_is_worse_on_everything_ranks_first(method, one, other):
    worst = tuple(map(max, one, other))
    ranks = dict(places(ranked(document({"one": one, "other": other, "worst": worst}), method)))
    assert ranks["worst"] == 1


@every_method
def test_equal_chains_share_a_rank_and_the_next_is_skipped(method):
    study = document({"a": (9, 9, 9), "b": (5, 5, 5), "c": (5, 5, 5), "d": (2, 2, 2)})
    ranking = ranked(study, method)
    assert places(ranking) == [("a", 1), ("b", 2), ("c", 2), ("d", 4)]
    assert [row["tied"] for row in ranking["rows"]] == [False, True, True, False]


@every_method
def test_a_blank_is_listed_with_its_reason_and_is_never_zero(method):
    ranking = ranked(document({"a": (5, 5, 5), "b": (10, 9), "c": (2, (None, None), 2)}), method)
    assert places(ranking) == [("a", 1)]
    assert {row["code"]: row["reason"] for row in ranking["unranked"]} == {
        "b": "No detection rating",
        "c": "No occurrence rating: nobody could judge it",
    }
    assert "High severity, but not ranked for lack of a value: chain b." in ranking["warnings"]


@every_method
def test_identical_chains_at_the_safe_end_give_a_warning_and_no_nan(method):
    ranking = ranked(document({"a": (1, 1, 1), "b": (1, 1, 1)}), method)
    assert places(ranking) == [("a", 1), ("b", 1)]
    json.dumps(ranking, allow_nan=False)
    assert "same values" in ranking["warnings"][0]


@pytest.mark.parametrize(
    ("severity", "criteria", "flagged"),
    [
        (9, None, True),
        (8, None, False),
        ((10, 3, 3), None, True),
        ([7, 9], None, True),
        (5, FIVE, True),
        (4, FIVE, False),
    ],
)
def test_the_top_fifth_of_severity_is_flagged(severity, criteria, flagged):
    ranking = ranked(document({"a": (severity, 1, 1)}, criteria=criteria))
    assert ranking["rows"][0]["high_severity"] is flagged


def test_an_agreed_rating_overrides_the_pool_and_settles_the_flag():
    study = document({"a": ((10, 3, 3), 2, 2)})
    study["rounds"][0]["agreed"] = [{"chain": "a", "criterion": "S", "value": 4}]
    [row] = ranked(study)["rows"]
    assert (row["score"], row["high_severity"], row["sources"]["S"]["basis"]) == (
        16,
        False,
        "agreed",
    )


def test_a_failure_mode_takes_its_riskiest_chain_and_any_chains_flag():
    study = document({"a": (10, 1, 1), "b": (5, 5, 5), "c": (4, 4, 4)})
    modes = study["processes"][0]["failure_modes"]
    modes[0]["chains"] += modes.pop(1)["chains"]
    rows = ranked(study, level="failure-mode")["rows"]
    assert [(r["chain"], r["rank"], r["score"], r["high_severity"]) for r in rows] == [
        ("b", 1, 125, True),
        ("c", 2, 64, False),
    ]


def test_action_priority_rounds_a_fraction_toward_risk():
    [row] = ranked(document({"a": ((8, 8, 9), 4, 2)}), "action-priority", pool="mean")["rows"]
    assert (row["priority"], row["score"]) == ("H", 72)


def test_action_priority_refuses_five_level_scales():
    with pytest.raises(MethodRefusalError, match="1–10"):
        ranked(document({"a": (5, 5, 5)}, criteria=FIVE), "action-priority")


def test_grey_brings_unlike_criteria_to_one_range():
    criteria = [FIVE[0], {"key": "life", "unit": "h", "riskier": "lower"}]
    ranking = ranked(
        document({"a": (5, 100), "b": (3, 300), "c": (1, 500)}, criteria=criteria), "grey"
    )
    # Δ is 1, ½ and 0 on both, so γ = ½ / (Δ + ½).
    assert scores(ranking) == pytest.approx({"a": 1 / 3, "b": 1 / 2, "c": 1})


def test_grey_does_not_need_a_criterion_whose_weight_is_zero():
    ranking = ranked(document({"a": (5, 3), "b": (1, 1)}), "grey", weights={"S": 3, "O": 1, "D": 0})
    # Δmax = 4, so γ = 2 / (Δ + 2): ¾ × ⅓ + ¼ × ½.
    assert scores(ranking) == pytest.approx({"a": 0.375, "b": 1})
