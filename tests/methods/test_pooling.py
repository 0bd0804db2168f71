"""Expected values are worked by hand, except the two that name their source."""

import pytest

from tests.support.invented import document
from tests.support.ranking import ranked


def pooled(answers, rule, weights=None, riskier="higher"):
    experts = [{"key": f"e{i}", "weight": w} for i, w in enumerate(weights or [1] * len(answers))]
    criteria = [{"key": "S", "scale": "severity-10", "riskier": riskier}]
    study = document({"a": (answers,)}, criteria=criteria, experts=experts)
    return ranked(study, "grey", pool=rule)["rows"][0]["ratings"]["S"]


@pytest.mark.parametrize(
    ("answers", "rule", "weights", "value"),
    [
        ((10, 3, 3), "median", None, 3),
        ((4, 7), "median", None, 7),
        ((2, 4, 7, 9), "median", None, 7),
        ((2, 5, 9), "median", (3, 1, 1), 2),
        ((2, 5, 9), "median", (0.3, 0.1, 0.2), 5),
        ((2, None, 9, None, 3), "median", None, 3),
        (([4, 7],), "median", None, 5.5),
        ((2, 5, 8), "mean", None, 5),
        ((2, 8), "mean", (3, 1), 3.5),
        ((2, [6, 8], 5), "riskiest", None, 7),
        ((7, 7, 7), "least-squares", None, 7),
        ((6,), "least-squares", None, 6),
        (("Moderate", "9"), "mean", None, 7),
    ],
)
def test_answers_pool_to(answers, rule, weights, value):
    assert pooled(answers, rule, weights) == value


@pytest.mark.parametrize("rule", ["median", "riskiest"])
def test_the_riskier_answer_is_the_lower_where_lower_is_riskier(rule):
    assert pooled((4, 7), rule, riskier="lower") == 4


def test_least_squares_matches_the_furniture_papers_pooled_interaction():
    assert pooled((2, 6, 8), "least-squares") == pytest.approx(3.86, abs=0.005)


def test_least_squares_warns_that_it_leans_low():
    ranking = ranked(document({"a": ((1, 10, 10), 1, 1)}), pool="least-squares")
    assert round(ranking["rows"][0]["score"]) == 3
    assert any("leans toward the lowest" in warning for warning in ranking["warnings"])
