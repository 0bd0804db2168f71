"""Combinative distance-based assessment."""

from typing import Any

import numpy as np

from methods.core.normalising import extremes, linear
from methods.core.types import Floats, Matrix, Scores, Step, Table

# So that rounding does not decide which side of τ a difference falls on.
SLACK = 1e-12


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    weighted = linear(matrix) * matrix.weights
    above_safest = weighted - extremes(weighted)[0]
    euclidean, taxicab = np.sqrt((above_safest**2).sum(axis=1)), above_safest.sum(axis=1)
    count, tau = len(weighted), settings["tau"]
    if tau is None:
        tau = float(euclidean.var(ddof=1)) if count > 1 else 0.0
    scores = count * euclidean - euclidean.sum() + _taxicab_leads(euclidean, taxicab, tau - SLACK)
    distances = np.column_stack([euclidean, taxicab])
    return Scores(
        scores,
        [scores + 4 * count * taxicab.max()],
        steps=[
            Step("weighted", "Weighted normalised values (R)", matrix.keys, weighted),
            Step("codas", "Euclidean and taxicab distance from the safest", ["E", "T"], distances),
            Table("tau", "Threshold", ["Parameter", "Value"], [["τ", tau]]),
        ],
    )


def _taxicab_leads(euclidean: Floats, taxicab: Floats, tau: float) -> Floats:
    """Σₖ [|Eᵢ − Eₖ| ≥ τ]·(Tᵢ − Tₖ): all k, less a window in the order of E."""
    order = np.argsort(euclidean)
    rising, running = euclidean[order], np.concatenate([[0], np.cumsum(taxicab[order])])
    start = np.searchsorted(rising, euclidean - tau, side="right")
    end = np.maximum(np.searchsorted(rising, euclidean + tau, side="left"), start)
    return (len(order) - (end - start)) * taxicab - (running[-1] - (running[end] - running[start]))
