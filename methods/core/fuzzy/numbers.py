"""Triangular fuzzy numbers, as arrays whose last axis is (l, m, u)."""

import numpy as np

from methods.core.normalising import ratio, require_ratios
from methods.core.types import Floats, Matrix, Step


def flipped(fuzzy: Floats) -> Floats:
    """(u, m, l): what a number subtracts or divides as."""
    return fuzzy[..., ::-1]


def centroid(fuzzy: Floats) -> Floats:
    return fuzzy.mean(axis=-1)


def distance(one: Floats, other: Floats) -> Floats:
    """The vertex distance."""
    return np.sqrt(((one - other) ** 2).mean(axis=-1))


def toward_risk(matrix: Matrix) -> Floats:
    """Negated where lower is riskier, so that higher always is."""
    return np.where(matrix.signs[:, None] > 0, matrix.fuzzy, -flipped(matrix.fuzzy))


def linear(matrix: Matrix) -> Floats:
    """x / the largest u where higher is riskier, and the smallest l / x where lower is."""
    fuzzy = matrix.fuzzy
    require_ratios(matrix, fuzzy[..., 0])
    upward = ratio(fuzzy, fuzzy.max(axis=(0, 2))[:, None], 1)
    downward = ratio(fuzzy.min(axis=(0, 2))[:, None], flipped(fuzzy))
    return np.where(matrix.signs[:, None] > 0, upward, downward)


def min_max(matrix: Matrix) -> Floats:
    """From 0 at each column's safest end to 1 at its riskiest."""
    risk = toward_risk(matrix)
    return ratio(risk - risk.min(axis=(0, 2))[:, None], np.ptp(risk, axis=(0, 2))[:, None])


def fuzzy_step(key: str, title: str, names: list[str], fuzzy: Floats) -> Step:
    columns = [f"{name} {part}" for name in names for part in "lmu"]
    return Step(key, title, columns, fuzzy.reshape(len(fuzzy), len(columns)))
