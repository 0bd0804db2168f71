"""Which methods can run on an input, and which suits it."""

from functools import cached_property
from typing import Any

import numpy as np

from methods.core.cells import Cells, filled_cells, pool_cells
from methods.core.fuzzy.orderings import orderings_of, shared_items
from methods.core.inputs import MethodInput
from methods.core.normalising import require_ratios
from methods.core.types import Criterion, MethodRefusalError
from methods.parameters import POOL
from methods.planning import plan
from methods.preparing import prepare
from methods.registry import METHODS

Json = dict[str, Any]


class Advice:
    def __init__(self, frozen: MethodInput) -> None:
        self.frozen = frozen
        self.criteria = [Criterion.from_json(each) for each in frozen["criteria"]]
        self.has_value = filled_cells(frozen)
        self.obstacles = {key: self._obstacle(key) for key in METHODS}

    @cached_property
    def cells(self) -> Cells:
        return pool_cells(self.frozen, POOL.default)

    def suggestion(self, *, rpn_if_possible: bool = False) -> tuple[str, str]:
        """A method's key, and why."""
        can_run = {key for key, obstacle in self.obstacles.items() if obstacle is None}
        if rpn_if_possible and "rpn" in can_run:
            return "rpn", "The study has the classic ratings."
        if self.frozen.get("source") == "orderings" and "fuzzy-topsis" in can_run:
            return "fuzzy-topsis", "The latest answers are orderings."
        is_classic = all(criterion.key in ("S", "O", "D") for criterion in self.criteria)
        if "grey" not in can_run or ("rpn" in can_run and is_classic):
            return "rpn", "The study has the classic ratings." if "rpn" in can_run else ""
        if "rpn" in can_run and self._ranks_fewer_than_rpn():
            return "rpn", "Some rated chains have no values for the study's other criteria."
        # Weights from the data would let a widely varying cost crowd severity out.
        if any(criterion.is_rated for criterion in self.criteria):
            return "grey", "The study has criteria of its own, which an RPN would leave out."
        if not self._has_ratios():
            return "grey", "Some measurements are 0 or less, which methods of ratios cannot take."
        return "tpop", "The study has measured criteria."

    def _obstacle(self, key: str) -> MethodRefusalError | None:
        try:
            planned = plan(self.frozen, key, {})
        except MethodRefusalError as refusal:
            return refusal
        complete = np.ones(len(self.has_value), dtype=bool)
        for column in planned.columns:
            criterion, has_value = self.criteria[column], self.has_value[:, column]
            lacks = "ratings" if criterion.is_rated else "measurements"
            orderings = orderings_of(self.frozen, column)
            if planned.from_orderings and (criterion.is_rated or orderings):
                lacks = "orderings"
                has_value = np.isin(np.arange(len(complete)), shared_items(orderings))
            complete &= has_value
            if not complete.any():
                which = "that has the other values " if has_value.any() else ""
                message = f"No chain {which}has {lacks} for {criterion.name} yet."
                return MethodRefusalError(message, code="no_values", lacks=lacks)
        return None

    def _ranks_fewer_than_rpn(self) -> bool:
        classic = self.has_value[:, plan(self.frozen, "rpn", {}).columns]
        return bool(self.has_value.all(axis=1).sum() < classic.all(axis=1).sum())

    def _has_ratios(self) -> bool:
        matrix = prepare(self.frozen, plan(self.frozen, "grey", {})).matrix
        try:
            require_ratios(matrix, matrix.values)
        except MethodRefusalError:
            return False
        return True
