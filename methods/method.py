"""What is declared about a method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from methods.core.types import Criterion, Integers, Matrix, MethodRefusalError, Scores
from methods.parameters import DRAWS, LEVEL, SEED, STABILITY, VALIDITY, Parameter

Settings = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Method:
    key: str
    name: str
    family: str
    use_when: str
    needs: str
    score_name: str
    # Whether a "higher" or a "lower" score is the riskier.
    riskier: str = "higher"
    # What decides the order, where the score alone does not. Such a method cannot be fused.
    order: str = ""
    takes: tuple[Parameter, ...]
    # Picks the criteria that the method uses, or refuses.
    select: Callable[[Sequence[Criterion], Settings], list[Criterion]]
    score: Callable[[Matrix, Settings], Scores]
    # Scores failure modes, where they do not simply take the place of their riskiest chain.
    mode_totals: Callable[[Matrix, Integers, list[str]], Scores] | None = None
    is_fuzzy: bool = False
    needs_priorities: bool = False
    most_chains: int | None = None
    # A Pareto chart needs an amount that is 0 or more and grows with risk. Not all have one.
    amount_name: str = ""
    amount: Callable[[float], float] = float

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (*self.takes, LEVEL, VALIDITY, STABILITY, DRAWS, SEED)

    @property
    def sign(self) -> int:
        return 1 if self.riskier == "higher" else -1

    @property
    def can_be_fused(self) -> bool:
        return not self.order and self.key != "tpop"

    @property
    def ordered_by(self) -> str:
        name = self.score_name.lower() if self.score_name[1:].islower() else self.score_name
        return self.order or f"{name}, {'highest' if self.sign > 0 else 'lowest'} first"

    def settings(self, params: dict[str, Any]) -> Settings:
        """The parameters, checked, with the defaults filled in."""
        known = [parameter.key for parameter in self.parameters]
        for key in params:
            if key not in known:
                message = f"'{self.key}' has no parameter '{key}'. It takes: {', '.join(known)}."
                raise MethodRefusalError(message, f"params.{key}", "unknown_parameter")
        return {p.key: p.clean(params.get(p.key, p.default)) for p in self.parameters}
