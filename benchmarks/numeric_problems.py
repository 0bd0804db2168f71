"""Seeded problems: a table for a method's core, and a frozen input for a whole ranking."""

import numpy as np

from methods.core.inputs import ItemInput, LevelInput, MethodInput
from methods.core.types import Criterion, Matrix, as_fuzzy

CRITERIA = {"S": "Severity", "O": "Occurrence", "D": "Detection"}
SHARE_OF_RANGES = 0.05


def table(chains: int, criteria: int) -> Matrix:
    """Measurements with a spread. Lower is riskier on the last criterion."""
    random = np.random.default_rng(0)
    fuzzy = np.sort(random.uniform(0.5, 50, (chains, criteria, 3)))
    directions = ["higher"] * (criteria - 1) + ["lower"]
    return Matrix(
        criteria=tuple(Criterion(f"c{i}", f"c{i}", each) for i, each in enumerate(directions)),
        values=fuzzy[..., 1].copy(),
        fuzzy=fuzzy,
        codes=np.arange(chains).astype(str),
        fuzzy_weights=as_fuzzy(random.dirichlet(np.ones(criteria))),
        interactions=np.zeros((criteria, criteria, 3)),
        priorities=np.full(chains, np.nan),
        rpns=np.full(chains, np.nan),
    )


def study(chains: int, experts: int, *, with_priorities: bool = False) -> MethodInput:
    """Every expert rates every chain on S, O and D, within two levels of a common opinion."""
    random = np.random.default_rng(0)
    shape = (chains, len(CRITERIA), experts)
    lows = (random.integers(0, 10, (*shape[:2], 1)) + random.integers(-2, 3, shape)).clip(0, 9)
    highs = (lows + 2 * (random.random(shape) < SHARE_OF_RANGES)).clip(0, 9)
    answers = np.stack([*np.indices(shape), lows, highs], axis=-1)
    priorities = np.stack([*np.indices((chains, experts)), lows.sum(axis=1) // 10], axis=-1)
    levels: list[LevelInput] = [
        {"label": str(k), "value": k, "fuzzy": [max(k - 1, 1), k, min(k + 1, 10)]}
        for k in range(1, 11)
    ]
    return {
        "criteria": [
            {"key": key, "name": name, "riskier": "higher", "unit": "", "levels": levels}
            for key, name in CRITERIA.items()
        ],
        "experts": [{"key": f"e{i}", "name": f"Expert {i}", "weight": 1} for i in range(experts)],
        "items": [_item(number) for number in range(chains)],
        "answers": answers.reshape(-1, 5).tolist(),
        "agreed": [],
        "measurements": [],
        "priorities": priorities.reshape(-1, 3).tolist() if with_priorities else [],
        "orderings": [],
        "interactions": [],
        "lapsed": [],
        "source": "ratings",
        "origins": [(item, column, 1, "pooled") for item, column in np.ndindex(shape[:2])],
        "warnings": [],
    }


def _item(number: int) -> ItemInput:
    return {
        "code": str(number + 1),
        "name": f"Failure mode {number // 4}",
        "group": f"F{number // 4}",
        "process": f"Process {number // 100}",
        "effect": f"Effect {number}",
        "cause": f"Cause {number}",
    }
