"""Weights of criteria: given, or drawn from the data after Uslu (2020)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from methods.core.normalising import entropy, linear, varies
from methods.core.types import (
    TOLERANCE,
    Criterion,
    Floats,
    Matrix,
    MethodRefusalError,
    Step,
    Table,
)

# How near to 1 a preference variation is when PSI warns.
PSI_BLIND_SPOT = 0.2


@dataclass(frozen=True)
class Weighting:
    weights: Floats
    steps: list[Step | Table] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def with_a_weight(criteria: Sequence[Criterion], settings: dict[str, Any]) -> list[Criterion]:
    """All criteria, but for those to which a map of weights gives 0."""
    if not criteria:
        raise MethodRefusalError("This method needs at least one criterion.", lacks="criteria")
    choice, keys = settings["weights"], [criterion.key for criterion in criteria]
    if isinstance(choice, str):
        return list(criteria)
    for key in choice:
        if key not in keys:
            message = f"There is no criterion '{key}' to weight. The study has {', '.join(keys)}."
            raise MethodRefusalError(message, f"params.weights.{key}", "unknown_criterion")
    for key in keys:
        if key not in choice:
            message = f"Give a weight for {key}. Use 0 to leave it out."
            raise MethodRefusalError(message, f"params.weights.{key}", "required")
    if not any(choice.values()):
        message = "At least one weight must be above 0."
        raise MethodRefusalError(message, "params.weights", "invalid")
    return [criterion for criterion in criteria if choice[criterion.key] > 0]


def weigh(matrix: Matrix, choice: str | dict[str, float]) -> Weighting:
    """Weights with a sum of 1."""
    if isinstance(choice, dict):
        given = np.array([choice[key] for key in matrix.keys], dtype=float)
        return Weighting(given / given.sum())
    if choice == "equal":
        return Weighting(np.full(len(matrix.criteria), 1 / len(matrix.criteria)))
    normalised = linear(matrix)
    parts = {
        name: _shares(name, FROM_DATA[name](normalised), normalised)
        for name in (FROM_DATA if choice == "combined" else [choice])
    }
    if choice == "combined":
        means = geometric_mean(np.array([part.weights for part in parts.values()]))
        parts[choice] = _shares(choice, means, normalised)
    rows = [
        [criterion.name, *(float(part.weights[i]) for part in parts.values())]
        for i, criterion in enumerate(matrix.criteria)
    ]
    warnings = [warning for part in parts.values() for warning in part.warnings]
    return Weighting(
        parts[choice].weights,
        [Table("weights", "Weights from the data", ["Criterion", *parts], rows)],
        warnings + (_psi_warnings(matrix, normalised) if "psi" in parts else []),
    )


def geometric_mean(weightings: Floats) -> Floats:
    return weightings.prod(axis=0) ** (1 / len(weightings))


def _preference_variation(normalised: Floats) -> Floats:
    return ((normalised - normalised.mean(axis=0)) ** 2).sum(axis=0)


def _critic(normalised: Floats) -> Floats:
    # A constant column has no correlation, so it neither gets nor gives weight.
    information, varying = np.zeros(normalised.shape[1]), varies(normalised)
    if varying.sum() > 1:
        columns = normalised[:, varying]
        conflict = (1 - np.corrcoef(columns, rowvar=False)).sum(axis=0)
        information[varying] = columns.std(axis=0, ddof=1) * conflict
    return information


FROM_DATA: dict[str, Callable[[Floats], Floats]] = {
    "entropy": lambda normalised: 1 - entropy(normalised),
    "psi": lambda normalised: np.abs(1 - _preference_variation(normalised)),
    "critic": _critic,
}


def _shares(name: str, amounts: Floats, normalised: Floats) -> Weighting:
    if amounts.sum() > TOLERANCE:
        return Weighting(amounts / amounts.sum())
    varying = varies(normalised)
    equal = varying if varying.any() else ~varying
    warning = f"The data gives no {name} weights, so the criteria that vary weigh the same there."
    return Weighting(equal / equal.sum(), warnings=[warning])


def _psi_warnings(matrix: Matrix, normalised: Floats) -> list[str]:
    variations = _preference_variation(normalised)
    # In a long list the others' variations are large, and "near" is wider.
    near = max(PSI_BLIND_SPOT, min(1, 0.05 * np.abs(1 - variations).mean()))
    return [
        f"PSI gives {criterion.name} almost no weight, only because its variation "
        f"({variation:.2f}) happens to be near 1."
        for criterion, variation in zip(matrix.criteria, variations, strict=True)
        if abs(1 - variation) < near
    ]
