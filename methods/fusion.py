"""TPOP as a method: runs its members on one table, and fuses their scores."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from methods.core.ranks import tells_apart
from methods.core.tpop import fuse
from methods.core.types import Criterion, Matrix, MethodRefusalError, Scores, as_fuzzy
from methods.core.weights import weigh
from methods.method import Method, Settings


@dataclass(frozen=True)
class Fusion:
    methods: Mapping[str, Method]

    def members(self, settings: Settings) -> list[tuple[Method, Settings]]:
        fusable = [key for key, method in self.methods.items() if method.can_be_fused]
        members = []
        for key in settings["methods"]:
            if key not in fusable:
                message = f"'{key}' cannot be fused. Choose from: {', '.join(fusable)}."
                raise MethodRefusalError(message, "params.methods", "invalid")
            own = self.methods[key].settings({})
            members.append((self.methods[key], {k: settings.get(k, v) for k, v in own.items()}))
        return members

    def select(self, criteria: Sequence[Criterion], settings: Settings) -> list[Criterion]:
        used = {c for method, own in self.members(settings) for c in method.select(criteria, own)}
        return [criterion for criterion in criteria if criterion in used]

    def score(self, matrix: Matrix, settings: Settings) -> Scores:
        choice = settings.get("weights")
        if isinstance(choice, dict):
            settings = settings | {"weights": {key: choice[key] for key in matrix.keys}}
        members, results = self.members(settings), []
        whole = matrix.columns(matrix.criteria)
        for method, own in members:
            used = tuple(method.select(matrix.criteria, own))
            table = whole if used == whole.criteria else matrix.columns(used)
            if method.key == "psi":  # Its weights are what makes it PSI.
                table = replace(table, fuzzy_weights=as_fuzzy(weigh(table, "psi").weights))
            results.append(method.score(table, own))
        fused = fuse(
            settings["methods"],
            np.column_stack([result.score for result in results]),
            np.array([method.sign for method, _own in members], dtype=float),
            np.array([tells_apart(result.sort_keys) for result in results]),
        )
        warnings = dict.fromkeys(warning for result in results for warning in result.warnings)
        return replace(fused, warnings=list(warnings))
