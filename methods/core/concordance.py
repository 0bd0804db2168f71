"""How far experts agree. A table is experts by chains, with NaN where there is no answer."""

from dataclasses import dataclass

import numpy as np

from methods.core.ranks import mid_ranks
from methods.core.types import Floats


@dataclass(frozen=True)
class Concordance:
    # None where it would mean nothing.
    w: float | None
    experts: int
    chains: int


@dataclass(frozen=True)
class Lean:
    mean: float
    higher: int
    lower: int
    chains: int


def kendall_w(table: Floats) -> Concordance:
    """Corrected for ties, over the chains that all the experts rated."""
    block = _complete_block(table)
    experts, chains = block.shape
    if experts < 2 or chains < 2:
        return Concordance(None, experts, chains)
    centred = np.array([mid_ranks(row) for row in block]) - (chains + 1) / 2
    # With mid-ranks, this sum of squares is the usual denominator less its correction for ties.
    most = experts * (centred**2).sum()
    return Concordance(
        float((centred.sum(axis=0) ** 2).sum() / most) if most else None, experts, chains
    )


def _complete_block(table: Floats) -> Floats:
    """An expert who rated only a few chains is left out, or they would shrink it to those."""
    counts = (~np.isnan(table)).sum(axis=1)
    panel = table[counts >= max(counts.max(initial=0) / 2, 1)]
    panel = panel if len(panel) > 1 else table[counts > 0]
    return panel[:, ~np.isnan(panel).any(axis=0)]


def lean(table: Floats, group: list[int]) -> Lean | None:
    """How a group's mean answer lies against that of everyone else, where both answered."""
    inside = np.isin(np.arange(len(table)), group)
    answered = ~np.isnan(table)
    shared = answered[inside].any(axis=0) & answered[~inside].any(axis=0)
    if not shared.any():
        return None
    own, others = (np.nanmean(table[side][:, shared], axis=0) for side in (inside, ~inside))
    gaps = (own - others).round(9)
    return Lean(float(gaps.mean()), int((gaps > 0).sum()), int((gaps < 0).sum()), len(gaps))
