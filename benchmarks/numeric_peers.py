"""The methods' cores beside pymcdm and pyfdm, on the same tables."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pymcdm
from pyfdm import methods as pyfdm

from benchmarks.measuring import Line, seconds
from benchmarks.numeric_problems import table
from methods.core.types import Floats, Matrix, as_fuzzy
from methods.core.weights import weigh
from methods.registry import METHODS

# pymcdm's CODAS has this threshold built in.
TAU = 0.02


def lines() -> Iterator[Line]:
    yield _tpop(1000, target=300, repeats=5)
    yield _tpop(59, target=5, repeats=100)
    for name in ("ARAS", "EDAS", "MABAC", "TOPSIS", "VIKOR"):
        yield _fuzzy(name)


def _tpop(chains: int, target: float, repeats: int) -> Line:
    matrix, method = table(chains, 6), METHODS["tpop"]
    settings, types = method.settings({"tau": TAU}), matrix.signs.astype(int)

    def ours() -> Floats:
        weights = as_fuzzy(weigh(matrix, "combined").weights)
        return method.score(replace(matrix, fuzzy_weights=weights), settings).score

    def theirs() -> list[Floats]:
        weights = matrix.weights
        return [
            pymcdm.weights.entropy_weights(matrix.values),
            pymcdm.weights.critic_weights(matrix.values),
            pymcdm.methods.EDAS()(matrix.values, weights, types),
            pymcdm.methods.CODAS()(matrix.values, weights, types),
        ]

    with warnings.catch_warnings(action="ignore", category=UserWarning):
        entropy, critic, edas, codas = theirs()
        times = seconds(ours, theirs, repeats=repeats)
    # pymcdm's weights know no directions, and its CRITIC normalises from each column's least.
    rising = _all_higher(matrix)
    from_zero = replace(rising, values=rising.values - rising.values.min(axis=0))
    _agree(weigh(rising, "entropy").weights, entropy)
    _agree(weigh(from_zero, "critic").weights, critic)
    _agree(_score("edas", matrix), edas)
    _agree(_score("codas", matrix, tau=TAU), codas)
    work = f"tpop core, {chains:,} chains × 6 criteria"
    beside = "pymcdm's entropy, CRITIC, EDAS and CODAS"
    return Line(work, beside, times[0], times[1], "s", target, faster=True)


def _fuzzy(name: str) -> Line:
    key, matrix = f"fuzzy-{name.lower()}", table(1000, 3)
    method, other = METHODS[key], getattr(pyfdm, f"f{name}")
    settings, problem = method.settings({}), _fuzzy_problem(matrix)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        _check_fuzzy(name, matrix)
        ours, theirs = seconds(
            lambda: method.score(matrix, settings), lambda: other()(*problem), repeats=30
        )
    return Line(f"fuzzy {name} core, 1,000 × 3", "pyfdm", ours, theirs, "s", 5, faster=True)


def _check_fuzzy(name: str, matrix: Matrix) -> None:
    """ARAS and TOPSIS have the same form in both only on a special case."""
    other = getattr(pyfdm, f"f{name}")()
    if name == "ARAS":
        matrix = _all_higher(matrix)
        other = pyfdm.fARAS(normalization=lambda rows, types: rows / rows.sum(axis=0)[:, ::-1])
    if name == "TOPSIS":
        matrix = replace(matrix, fuzzy_weights=matrix.fuzzy_weights * [0, 1, 0] + [0, 0, 1])
    if name == "MABAC":
        # pyfdm's border is a product over the chains, which underflows to 0 with 1,000 of them.
        matrix = matrix.rows(np.arange(100))
    theirs = other(*_fuzzy_problem(matrix))
    _agree(_score(f"fuzzy-{name.lower()}", matrix), theirs[2] if name == "VIKOR" else theirs)


def _fuzzy_problem(matrix: Matrix) -> tuple[Any, ...]:
    return matrix.fuzzy, matrix.fuzzy_weights, matrix.signs.astype(int)


def _all_higher(matrix: Matrix) -> Matrix:
    return replace(matrix, criteria=tuple(replace(c, riskier="higher") for c in matrix.criteria))


def _score(key: str, matrix: Matrix, **params: Any) -> Floats:
    return METHODS[key].score(matrix, METHODS[key].settings(params)).score


def _agree(ours: Floats, theirs: Floats) -> None:
    np.testing.assert_allclose(ours, theirs, rtol=1e-7, atol=1e-9)
