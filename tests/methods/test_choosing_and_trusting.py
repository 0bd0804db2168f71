import pytest

from methods.advice import Advice
from methods.comparing import compare
from methods.core.types import MethodRefusalError
from risk.document.evidence import document_input
from risk.document.reading import check_document
from tests.support.cases import case
from tests.support.invented import document
from tests.support.ranking import measured, ranked


def advice(study):
    return Advice(document_input(check_document(study)))


@pytest.mark.parametrize(
    ("study", "method"),
    [
        (case("radiator"), "rpn"),
        (case("aerospace"), "tpop"),
        (case("furniture"), "fuzzy-topsis"),
        (document({"a": (0,), "b": (2,)}, criteria=measured("lower")), "grey"),
    ],
)
def test_the_suggestion_suits_the_data(study, method):
    assert advice(study).suggestion()[0] == method


@pytest.mark.parametrize(
    ("study", "method", "lacks"),
    [
        (case("radiator"), "rough-set", "priorities"),
        (case("furniture"), "rpn", "ratings"),
        (case("aerospace"), "action-priority", "criteria"),
        (document({"a": ()}, criteria=measured("higher")), "edas", "measurements"),
    ],
)
def test_a_method_that_cannot_run_says_what_it_lacks(study, method, lacks):
    assert advice(study).obstacles[method].lacks == lacks


def test_a_row_says_why_it_is_where_it_is():
    chains = {"a": (9, 5, 2), "b": (2, 4, 3), "c": (3, 6, 4), "d": (4, 7, 5), "e": (5, 3, 6)}
    [row] = [row for row in ranked(document(chains))["rows"] if row["code"] == "a"]
    assert row["standing"] == {"S": 1, "O": 0.5, "D": 0}
    assert row["why"] == (
        "Its RPN is 9 × 5 × 2 = 90. "
        "It is riskier than most on Severity, and safer than most on Detection."
    )


def test_an_rpn_says_what_it_leaves_out():
    criteria = [*document({})["criteria"], {"key": "cost", "name": "Cost"}]
    ranking = ranked(document({"a": (1, 2, 3, 500)}, criteria=criteria))
    assert "This method takes no account of Cost." in ranking["warnings"]


def test_the_validity_test_finds_a_reversal_that_a_hand_calculation_shows():
    # PSI at equal weights. Beside c, b leads: (.01 + 1) / 2 against (.1 + .5) / 2.
    # Without c, a leads: (1 + .5) / 2 against (.1 + 1) / 2.
    study = document(
        {"a": (10, 5), "b": (1, 10), "c": (100, 1)}, criteria=measured("higher", "higher")
    )
    ranking = ranked(study, "psi", weights="equal", validity=True)
    assert ["b", "a"] in ranking["validity"]["reversals"]
    assert "change places" in ranking["warnings"][-1]


def test_the_validity_test_finds_a_leader_that_depends_on_another_chain():
    # b scores .5625 and a .5. With c's 16 halved toward b's 2, a scores .694 and b .611.
    study = document(
        {"a": (8, 5), "b": (2, 10), "c": (16, 0)}, criteria=measured("higher", "higher")
    )
    ranking = ranked(study, "psi", weights="equal", validity=True)
    assert ranking["validity"]["leader_lost_with"] == ["c"]


def test_a_comparison_by_hand():
    study = document({"a": (10, 10, 1), "b": (5, 5, 5), "c": (2, 2, 2), "d": (9, 9)})
    result = compare({key: ranked(study, key) for key in ("rpn", "rpn-sum", "action-priority")})
    assert {row["code"]: list(row["ranks"].values()) for row in result["rows"]} == {
        "a": [2, 1, 1],
        "b": [1, 2, 2],
        "c": [3, 3, 3],
    }
    # 1 − 6 × 2 / (3 × 8)
    assert result["spearman"]["rpn"]["rpn-sum"] == pytest.approx(0.5)
    assert (sorted(result["disputed"]), result["left_out"]) == (["a", "b"], ["d"])
    assert (result["fused_from"], result["rows"][-1]["fused_rank"]) == (["rpn", "rpn-sum"], 3)


def test_a_comparisons_fused_order_is_that_of_tpop():
    study, members = case("aerospace"), ("edas", "codas", "copras")
    result = compare({key: ranked(study, key, weights="combined") for key in members})
    assert [row["code"] for row in result["rows"][:5]] == ["N16", "N14", "S99", "D99", "H09"]


def test_a_cost_is_not_left_to_crowd_severity_out_unseen():
    chains = {
        "a": (9, 2, 5, 100),
        "b": (7, 4, 4, 300),
        "c": (3, 8, 6, 50),
        "d": (10, 9, 9, 100),
        "e": (2, 2, 2, 2000),
    }
    criteria = [*document({})["criteria"], {"key": "cost"}]
    assert advice(document(chains, criteria=criteria)).suggestion()[0] == "grey"
    warnings = " ".join(ranked(document(chains, criteria=criteria), "tpop")["warnings"])
    assert "for varying, not for mattering" in warnings
    assert "runs against severity" in warnings
    assert advice(document(chains | {"f": (9, 9, 9)}, criteria=criteria)).suggestion()[0] == "rpn"


def test_tpop_shows_no_weights_that_its_methods_do_not_use():
    study, methods = document({"a": (9, 2, 5), "b": (7, 4, 4)}), ["rpn", "rpn-sum"]
    assert ranked(study, "tpop", methods=methods)["weights"] == {}
    with pytest.raises(MethodRefusalError, match="takes weights"):
        ranked(study, "tpop", methods=methods, weights={"S": 1})


def test_a_list_of_totals_is_not_explained_by_single_chains():
    ranking = ranked(case("weaving"), "rpn-mean", level="failure-mode")
    assert (ranking["follows"], ranking["rows"][0]["standing"]) == ({}, {})
