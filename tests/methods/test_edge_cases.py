"""Ties, zeros and constant columns give a result or a named cause, and never NaN."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.core.types import MethodRefusalError
from methods.registry import METHODS
from risk.rankings.shapes import RankingResult
from tests.support.cases import scores
from tests.support.invented import document
from tests.support.ranking import measured, places, ranked

WEIGHTED = [key for key, method in METHODS.items() if method.family != "Classic"]
WEIGHTS = ["equal", "entropy", "psi", "critic", "combined"]
every_weighted_method = pytest.mark.parametrize("method", WEIGHTED)
value = st.sampled_from([0, 0.1, 0.3, 1, 1, 7, 1e6, -2])


@st.composite
def tables(draw):
    directions = draw(st.lists(st.sampled_from(["higher", "lower"]), min_size=1, max_size=4))
    rows = draw(st.lists(st.tuples(*[value] * len(directions)), min_size=1, max_size=5))
    return {f"r{i}": row for i, row in enumerate(rows)}, measured(*directions)


def outcome(chains, criteria, method, **params):
    try:
        return ranked(document(chains, criteria=criteria), method, **params)
    except MethodRefusalError as refusal:
        assert " for chain r" in str(refusal), refusal  # noqa: PT017
        return None


@every_weighted_method
@given(tables(), st.sampled_from(WEIGHTS))
def test_any_table_gives_finite_scores_or_names_the_cell(method, table, weights):
    ranking = outcome(*table, method, weights=weights, validity=True)
    if ranking is None:
        assert any(x <= 0 for row in table[0].values() for x in row)
        return
    RankingResult.model_validate(json.loads(json.dumps(ranking, allow_nan=False)))
    assert sum(ranking["weights"].values()) == pytest.approx(1)
    rank_of = {}
    for code, rank in places(ranking):
        assert rank_of.setdefault(table[0][code], rank) == rank
    for row in (row for row in ranking["rows"] if "fuzzy" in row):
        assert row["fuzzy"][0] - 1e-9 <= row["score"] <= row["fuzzy"][2] + 1e-9


@every_weighted_method
@given(tables(), st.sampled_from(WEIGHTS))
def test_the_order_of_measured_criteria_and_chains_changes_no_rank(method, table, weights):
    chains, criteria = table
    backwards = {code: row[::-1] for code, row in reversed(chains.items())}
    one = outcome(chains, criteria, method, weights=weights)
    other = outcome(backwards, criteria[::-1], method, weights=weights)
    assert (one and places(one)) == (other and places(other))


@every_weighted_method
def test_chains_that_mirror_each_other_tie_despite_rounding(method):
    chains = {"r0": (0.1, 0.3, 0.7), "r1": (0.3, 0.7, 0.1), "r2": (0.7, 0.1, 0.3)}
    ranking = outcome(chains, measured(*["higher"] * 3), method)
    assert [rank for _code, rank in places(ranking)] == [1, 1, 1]


@every_weighted_method
def test_where_lower_is_riskier_the_lowest_comes_first(method):
    ranking = outcome(
        {"r0": (9, 5), "r1": (2, 5), "r2": (4, 5)}, measured("lower", "higher"), method
    )
    assert places(ranking) == [("r1", 1), ("r2", 2), ("r0", 3)]
    assert "c1 is the same for every ranked chain" in " ".join(ranking["warnings"])


@pytest.mark.parametrize("weights", ["entropy", "critic", "combined"])
def test_a_constant_column_gets_no_weight_from_the_data(weights):
    chains = {"r0": (1, 0.1, 5), "r1": (2, 0.1, 9), "r2": (4, 0.1, 3)}
    assert outcome(chains, measured(*["higher"] * 3), "edas", weights=weights)["weights"]["c1"] == 0


def test_a_zero_that_would_be_divided_by_is_named():
    study = document({"a": (3,), "b": (0,)}, criteria=measured("lower"))
    with pytest.raises(MethodRefusalError, match="c0 is 0 for chain b"):
        ranked(study, "copras")


def test_values_too_large_to_compute_with_are_refused():
    study = document({"a": (1e-300,), "b": (1e100,)}, criteria=measured("lower"))
    with pytest.raises(MethodRefusalError, match="too large or too small"):
        ranked(study, "copras")


def test_the_limits_of_the_permanent_and_of_todim_are_named():
    with pytest.raises(MethodRefusalError, match="at most 12 criteria"):
        ranked(document({"a": [1] * 13}, criteria=measured(*["higher"] * 13)), "fuzzy-gtma")
    many = document({str(n): (n,) for n in range(5001)}, criteria=measured("higher"))
    with pytest.raises(MethodRefusalError, match="at most 5,000 chains"):
        ranked(many, "fuzzy-todim")


@pytest.mark.parametrize("member", ["action-priority", "rough-set", "rpn-mean", "tpop", "guess"])
def test_tpop_refuses_a_method_whose_score_does_not_set_its_order(member):
    with pytest.raises(MethodRefusalError, match="cannot be fused"):
        ranked(document({"a": (1, 2, 3)}), "tpop", methods=["rpn", member])


def test_tpop_respects_each_members_direction():
    chains = {"a": (9, 9, 9), "b": (5, 5, 5), "c": (1, 1, 1)}
    ranking = ranked(document(chains), "tpop", methods=["grey", "rpn", "fuzzy-vikor", "psi"])
    assert list(scores(ranking)) == ["a", "b", "c"]


def test_a_range_is_as_wide_as_its_ends_in_a_fuzzy_method():
    ranking = ranked(document({"a": (([4, 7], 10), 1, 1)}), "fuzzy-topsis")
    # The mean of (3, 5.5, 8) and (9, 10, 10).
    assert ranking["steps"][0]["rows"][0][1:4] == [6, 7.75, 9]
