"""Fuzzy VIKOR: a compromise between the total and the largest distance from the riskiest."""

from typing import Any

import numpy as np

from methods.core.fuzzy.numbers import flipped, fuzzy_step, min_max
from methods.core.types import TOLERANCE, Floats, Matrix, Scores


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    risk = min_max(matrix)
    weighted = (risk.max(axis=0) - flipped(risk)) * matrix.fuzzy_weights
    total, largest = weighted.sum(axis=1), weighted.max(axis=1)
    compromise = settings["v"] * _rescaled(total) + (1 - settings["v"]) * _rescaled(largest)
    scores = compromise @ np.array([1, 2, 1]) / 4
    title = "Total (S) and largest (R) weighted distance from the riskiest"
    return Scores(
        scores,
        [2 - scores],
        extra={"fuzzy": np.sort(compromise, axis=1).tolist()},
        steps=[fuzzy_step("vikor", title, ["S", "R"], np.stack([total, largest], axis=1))],
    )


def _rescaled(fuzzy: Floats) -> Floats:
    span = fuzzy[:, 2].max() - fuzzy[:, 0].min()
    if span < TOLERANCE:
        return np.zeros_like(fuzzy)
    return (fuzzy - flipped(fuzzy.min(axis=0))) / span
