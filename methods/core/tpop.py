"""The technique of precise order preference: one order from several methods' scores."""

import numpy as np
from numpy.typing import NDArray

from methods.core.normalising import entropy, extremes, ratio
from methods.core.types import Floats, Scores, Step, Table


def fuse(names: list[str], scores: Floats, signs: Floats, decides: NDArray[np.bool_]) -> Scores:
    """`scores` is chains by methods. A sign is 1 where a method's higher score is the riskier.

    `decides` is false for a method that ties all chains, whose scores differ only by rounding.
    """
    information = (1 - entropy(np.abs(scores))) * decides
    shares = ratio(information, information.sum(), 1 / len(names))
    weights = (1 + np.sqrt(shares)) / (1 + np.sqrt(shares)).sum()
    risk = scores * signs
    least, greatest = extremes(risk)
    distances = ratio(greatest - risk, greatest - least) * decides
    fused = np.exp(weights + distances).sum(axis=1)
    rows = [[name, *map(float, row)] for name, *row in zip(names, shares, weights, strict=True)]
    return Scores(
        fused,
        [-fused],
        steps=[
            Step("scores", "Each method's score", names, scores),
            Table("method_weights", "Weights of the methods", ["Method", "g", "g*"], rows),
            Step("from_riskiest", "Distance from each method's riskiest score", names, distances),
        ],
    )
