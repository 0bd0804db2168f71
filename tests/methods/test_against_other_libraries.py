"""Seeded random problems, beside pymcdm, pyfdm, SciPy and the definitions written out."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pymcdm
import pytest
from pyfdm import methods as pyfdm
from scipy.stats import spearmanr

from methods.core.fuzzy.gtma import permanent
from methods.core.ranks import spearman
from methods.core.types import Criterion, Matrix, as_fuzzy
from methods.core.weights import weigh
from methods.registry import METHODS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(params=range(10))
def random(request):
    return np.random.default_rng(request.param)


def problem(random, *, all_higher=False):
    chains, criteria = random.integers(4, 25), random.integers(2, 7)
    fuzzy = np.sort(random.uniform(0.5, 50, (chains, criteria, 3)))
    directions = ["higher", "lower", *random.choice(["higher", "lower"], criteria - 2)]
    return Matrix(
        criteria=tuple(
            Criterion(f"c{i}", f"c{i}", "higher" if all_higher else each)
            for i, each in enumerate(directions)
        ),
        values=fuzzy[..., 1],
        fuzzy=fuzzy,
        codes=np.arange(chains).astype(str),
        fuzzy_weights=as_fuzzy(random.dirichlet(np.ones(criteria))),
        interactions=np.zeros((criteria, criteria, 3)),
        priorities=np.full(chains, np.nan),
        rpns=np.full(chains, np.nan),
    )


def ours(key, matrix, **params):
    return METHODS[key].score(matrix, METHODS[key].settings(params)).score


def crisp_problem(matrix):
    return matrix.values, matrix.weights, matrix.signs.astype(int)


def fuzzy_problem(matrix):
    return matrix.fuzzy, matrix.fuzzy_weights, matrix.signs.astype(int)


def test_edas(random):
    matrix = problem(random)
    assert ours("edas", matrix) == pytest.approx(pymcdm.methods.EDAS()(*crisp_problem(matrix)))


def test_codas_at_pymcdms_fixed_threshold(random):
    matrix = problem(random)
    theirs = pymcdm.methods.CODAS()(*crisp_problem(matrix))
    assert ours("codas", matrix, tau=0.02) == pytest.approx(theirs)


def test_copras_where_the_lower_criteria_are_constant(random):
    # pymcdm's Q comes to S⁺ + S⁻, which is ours only then. Uslu's table checks the other case.
    matrix = problem(random)
    matrix = replace(matrix, values=np.where(matrix.signs > 0, matrix.values, 7))
    theirs = pymcdm.methods.COPRAS()(*crisp_problem(matrix))
    assert ours("copras", matrix) == pytest.approx(100 * theirs)


def test_the_psi_ranker_is_a_weighted_sum_of_linear_values(random):
    matrix = problem(random)
    weighted_sum = pymcdm.methods.WSM(pymcdm.normalizations.linear_normalization)
    assert ours("psi", matrix) == pytest.approx(weighted_sum(*crisp_problem(matrix)))


def test_entropy_weights(random):
    matrix = problem(random, all_higher=True)
    theirs = pymcdm.weights.entropy_weights(matrix.values)
    assert weigh(matrix, "entropy").weights == pytest.approx(theirs)


def test_critic_weights_where_both_normalisations_coincide(random):
    matrix = problem(random, all_higher=True)
    matrix = replace(matrix, values=matrix.values - matrix.values.min(axis=0))
    theirs = pymcdm.weights.critic_weights(matrix.values)
    assert weigh(matrix, "critic").weights == pytest.approx(theirs)


@pytest.mark.parametrize(("key", "other"), [("fuzzy-edas", "fEDAS"), ("fuzzy-mabac", "fMABAC")])
def test_fuzzy_edas_and_mabac(random, key, other):
    matrix = problem(random)
    matrix = replace(matrix, fuzzy_weights=matrix.fuzzy_weights * [0.7, 1, 1.2])
    assert ours(key, matrix) == pytest.approx(getattr(pyfdm, other)()(*fuzzy_problem(matrix)))


def test_fuzzy_vikor(random):
    matrix = problem(random)
    theirs = pyfdm.fVIKOR()(*fuzzy_problem(matrix), v=0.3)[2]
    assert ours("fuzzy-vikor", matrix, v=0.3) == pytest.approx(theirs)


def test_fuzzy_topsis_where_pyfdms_ideals_of_0_and_1_are_ours(random):
    matrix = problem(random)
    matrix = replace(matrix, fuzzy_weights=matrix.fuzzy_weights * [0, 1, 0] + [0, 0, 1])
    assert ours("fuzzy-topsis", matrix) == pytest.approx(pyfdm.fTOPSIS()(*fuzzy_problem(matrix)))


def test_fuzzy_aras(random):
    # pyfdm's own normalisation reverses the order of the columns' sums, so it is given one.
    other = pyfdm.fARAS(normalization=lambda table, types: table / table.sum(axis=0)[:, ::-1])
    matrix = problem(random, all_higher=True)
    assert ours("fuzzy-aras", matrix) == pytest.approx(other(*fuzzy_problem(matrix)))


def test_fuzzy_todim_beside_its_definition(random):
    matrix = problem(random, all_higher=True)
    low, high = matrix.fuzzy.min(axis=(0, 2)), matrix.fuzzy.max(axis=(0, 2))
    table = (matrix.fuzzy - low[:, None]) / (high - low)[:, None]
    totals = np.zeros(len(table))
    for (i, one), (_k, other) in permutations(enumerate(table), 2):
        for a, b, weight in zip(one, other, matrix.weights, strict=True):
            gap = np.linalg.norm(a - b) / 3**0.5
            leads = (a - b) @ [1, 4, 1] > 0
            totals[i] += (weight * gap) ** 0.5 if leads else -((gap / weight) ** 0.5) / 2.5
    wanted = (totals - totals.min()) / np.ptp(totals)
    assert ours("fuzzy-todim", matrix, theta=2.5) == pytest.approx(wanted)


def test_the_permanent_beside_the_sum_over_permutations(random):
    size = random.integers(1, 7)
    influences = random.uniform(1, 9, (size, size, 3)) * (random.random((size, size, 1)) < 0.6)
    diagonal = random.uniform(1e-9, 1e-6, (size, 3))
    whole = influences.copy()
    whole[range(size), range(size)] = diagonal
    wanted = sum(whole[range(size), order].prod(axis=0) for order in permutations(range(size)))
    assert permanent(diagonal[None], influences)[0] == pytest.approx(wanted, rel=1e-12, abs=0)


def test_spearman_with_ties(random):
    one, other = random.integers(1, 5, (2, 30)).astype(float)
    assert spearman(one, other) == pytest.approx(spearmanr(one, other).statistic)
