"""In a draw, each effect is drawn once, and every chain takes the worst of its own anew."""

import numpy as np

from methods.core.cells import integer_table, pool_cells
from methods.core.inputs import MethodInput
from methods.core.types import Integers
from methods.parameters import POOL


class PassedDown:
    """A draw works on a wider table, with a further row for each source of severity."""

    def __init__(self, frozen: MethodInput) -> None:
        self.frozen, self.count, sources = frozen, len(frozen["items"]), frozen["sources"]
        self.column = next(i for i, each in enumerate(frozen["criteria"]) if each["key"] == "S")
        self.chains, of_chains = integer_table(sources["of_items"], 2).T
        self.sources = of_chains + self.count
        self.answers = self._widened(frozen["answers"], sources["answers"], 5)
        self.agreed = self._widened(frozen["agreed"], sources["agreed"], 4)
        self.size = int(self.sources.max()) + 1

    def narrowed(self, answers: Integers, agreed: Integers) -> tuple[Integers, Integers]:
        """From drawn rows of the wider table, the chains' rows."""
        own = [rows[rows[:, 0] < self.count] for rows in (answers, agreed)]
        shared = [rows[rows[:, 0] >= self.count] for rows in (answers, agreed)]
        drawn: dict = {"items": range(self.size), "answers": shared[0], "agreed": shared[1]}
        cells = pool_cells(self.frozen | drawn, POOL.default)  # type: ignore[arg-type]
        risk = cells.values[self.sources, self.column] * cells.criteria[self.column].sign
        order = np.lexsort((self.sources, -risk, self.chains))
        worst = order[np.unique(self.chains[order], return_index=True)[1]]
        first, second = (
            np.vstack([rows, _copied(given, self.sources[worst], self.chains[worst])])
            for rows, given in zip(own, shared, strict=True)
        )
        return first, second

    def _widened(self, of_chains: list, of_sources: list, width: int) -> Integers:
        own, shared = integer_table(of_chains, width), integer_table(of_sources, width)
        shared[:, 0] += self.count
        is_passed = np.isin(own[:, 0], self.chains) & (own[:, 1] == self.column)
        return np.vstack([own[~is_passed], shared[np.isin(shared[:, 0], self.sources)]])


def _copied(rows: Integers, sources: Integers, chains: Integers) -> Integers:
    """Each source's rows as its chain's. `rows` are in the order of their sources."""
    starts, stops = (np.searchsorted(rows[:, 0], sources, side) for side in ("left", "right"))
    counts = stops - starts
    copies = rows[np.arange(counts.sum()) + (starts - (counts.cumsum() - counts)).repeat(counts)]
    copies[:, 0] = chains.repeat(counts)
    return copies
