"""The preference selection index: a weighted sum of normalised values."""

from typing import Any

from methods.core.normalising import linear
from methods.core.types import Matrix, Scores, Step


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    normalised = linear(matrix)
    scores = normalised @ matrix.weights
    step = Step("normalised", "Normalised values (N)", matrix.keys, normalised)
    return Scores(scores, [scores], steps=[step])
