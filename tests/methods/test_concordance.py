import numpy as np
import pytest
from scipy.stats import friedmanchisquare

from methods.core.concordance import Concordance, Lean, kendall_w, lean

BLANK = np.nan


@pytest.mark.parametrize("seed", range(10))
def test_w_is_friedmans_tie_corrected_statistic_over_its_maximum(seed):
    table = np.random.default_rng(seed).integers(1, 5, (6, 9)).astype(float)
    assert kendall_w(table).w == pytest.approx(friedmanchisquare(*table.T).statistic / (6 * 8))


def test_w_by_hand_with_a_tie():
    # Rank sums 2.5, 3.5 and 6: S = 6.5. One pair is tied: 12 × 6.5 / (4 × 24 − 2 × 6).
    assert kendall_w(np.array([[1, 2, 3], [4, 4, 9.0]])).w == pytest.approx(13 / 14)


def test_w_takes_the_chains_that_all_rated_and_drops_an_expert_who_hardly_rated():
    table = np.array([[1, 2, 3, 4], [2, 3, 4, BLANK], [9, BLANK, BLANK, BLANK]])
    assert kendall_w(table) == Concordance(1, experts=2, chains=3)


@pytest.mark.parametrize(
    "table", [[[1, 2, 3]], [[1], [2]], [[5, 5], [3, 3]], [[1, BLANK], [BLANK, 2]], [[], []]]
)
def test_w_is_not_given_where_it_would_mean_nothing(table):
    assert kendall_w(np.array(table, dtype=float)).w is None


def test_a_lean_is_measured_against_the_others_where_both_answered():
    table = np.array([[5, 7, 9], [3, 4, BLANK], [5, BLANK, BLANK]])
    assert lean(table, [0]) == Lean(mean=2, higher=2, lower=0, chains=2)
