"""Arithmetic that several methods share, with its edge cases settled once."""

import numpy as np
from numpy.typing import NDArray

from methods.core.types import TOLERANCE, Floats, Matrix, MethodRefusalError


def ratio(top: Floats, bottom: Floats | float, otherwise: float = 0) -> Floats:
    usable = np.asarray(bottom) != 0
    if usable.all():
        return np.divide(top, bottom, order="C")
    result = np.full(np.broadcast_shapes(np.shape(top), np.shape(bottom)), otherwise, dtype=float)
    return np.divide(top, bottom, out=result, where=usable)


def extremes(values: Floats) -> tuple[Floats, Floats]:
    """Each column's least and greatest value."""
    # NumPy searches a long, narrow table several times faster when its columns lie in one piece.
    columns = np.asfortranarray(values)
    return columns.min(axis=0), columns.max(axis=0)


def varies(values: Floats) -> NDArray[np.bool_]:
    """For each column: whether its values differ by more than rounding."""
    least, greatest = extremes(values)
    return greatest - least > TOLERANCE * np.maximum(greatest, -least)


def require_ratios(matrix: Matrix, lowest: Floats, *, divides_by_lower: bool = True) -> None:
    """Refuses what has no ratio. `lowest` is the values, or the low ends of fuzzy ones."""
    if (lowest > 0).all():
        return
    zero_divisor = (lowest == 0) & (matrix.signs < 0) & divides_by_lower
    for row, column in np.argwhere((lowest < 0) | zero_divisor)[:1]:
        name, value = matrix.criteria[column].name, lowest[row, column]
        why = "needs values of 0 or more" if value else "divides by it, since lower is riskier"
        raise MethodRefusalError(
            f"{name} is {value:g} for chain {matrix.codes[row]}, and this computation {why}. "
            "Use grey relational analysis, with equal weights or your own."
        )


def linear(matrix: Matrix) -> Floats:
    """N: x / max where higher is riskier, and min / x where lower is. 1 is the riskiest."""
    values = matrix.values
    require_ratios(matrix, values)
    least, greatest = extremes(values)
    upward, downward = ratio(values, greatest, 1), ratio(least, values)
    return np.where(matrix.signs > 0, upward, downward)


def entropy(amounts: Floats) -> Floats:
    """Of each column's shares, from 0 to 1. A column that tells nothing apart has 1."""
    if len(amounts) < 2:
        return np.ones(amounts.shape[1])
    shares = ratio(amounts, amounts.sum(axis=0))
    logs = np.log(np.where(shares > 0, shares, 1))
    entropies = -(shares * logs).sum(axis=0) / np.log(len(amounts))
    return np.where(varies(amounts), np.minimum(entropies, 1), 1)
