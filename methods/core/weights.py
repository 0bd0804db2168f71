from collections.abc import Sequence

import numpy as np

from methods.core.types import Criterion, Floats, MethodRefusalError


def criterion_weights(criteria: Sequence[Criterion], choice: str | dict[str, float]) -> Floats:
    """Weights that sum to 1: equal, or in proportion to a map that names every criterion."""
    keys = [criterion.key for criterion in criteria]
    if isinstance(choice, str):
        return np.full(len(keys), 1 / len(keys))
    for key in choice:
        if key not in keys:
            message = f"There is no criterion '{key}' to weight. The study has {', '.join(keys)}."
            raise MethodRefusalError(message, f"params.weights.{key}", "unknown_criterion")
    for key in keys:
        if key not in choice:
            message = f"Give a weight for {key}. Use 0 to leave it out."
            raise MethodRefusalError(message, f"params.weights.{key}", "required")
    weights = np.array([choice[key] for key in keys], dtype=float)
    if not weights.any():
        raise MethodRefusalError(
            "At least one weight must be above 0.", "params.weights", "invalid"
        )
    return weights / weights.sum()
