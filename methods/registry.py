"""Every method, declared once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from methods.core import action_priority, grey, rpn
from methods.core.types import Criterion, Matrix, MethodRefusalError, Scores
from methods.parameters import LEVEL, POOL, WEIGHTS, ZETA, Parameter

Settings = dict[str, Any]


@dataclass(frozen=True)
class Method:
    key: str
    name: str
    use_when: str
    needs: str
    score_name: str
    # Whether a "higher" or a "lower" score is the riskier, and what decides the order.
    riskier: str
    ordered_by: str
    parameters: tuple[Parameter, ...]
    # Picks the criteria that the method uses, or refuses.
    select: Callable[[Sequence[Criterion], Settings], list[Criterion]]
    score: Callable[[Matrix, Settings], Scores]
    # A Pareto chart needs an amount that is 0 or more and grows with risk.
    amount_name: str
    amount: Callable[[float], float] = float

    def settings(self, params: dict[str, Any]) -> Settings:
        """The parameters, checked, with the defaults filled in."""
        known = [parameter.key for parameter in self.parameters]
        for key in params:
            if key not in known:
                message = f"'{self.key}' has no parameter '{key}'. It takes: {', '.join(known)}."
                raise MethodRefusalError(message, f"params.{key}", "unknown_parameter")
        return {p.key: p.clean(params.get(p.key, p.default)) for p in self.parameters}

    def obstacle(self, criteria: Sequence[Criterion]) -> str | None:
        """Why the method cannot run on these criteria, if it cannot."""
        try:
            self.select(criteria, self.settings({}))
        except MethodRefusalError as refusal:
            return str(refusal)
        return None


_DECLARED = (
    Method(
        key="rpn",
        name="Risk priority number",
        use_when="You want the figure that everybody knows: severity × occurrence × detection.",
        needs="Severity and occurrence ratings, and detection if the study has it",
        score_name="RPN",
        riskier="higher",
        ordered_by="RPN, highest first",
        parameters=(POOL, LEVEL),
        select=rpn.needs,
        score=rpn.score,
        amount_name="RPN",
    ),
    Method(
        key="action-priority",
        name="Action Priority",
        use_when="Your customer expects AIAG & VDA, or severity must count before all else.",
        needs="Severity, occurrence and detection ratings on 1–10 scales",
        score_name="RPN",
        riskier="higher",
        ordered_by="priority (high, medium, low), then severity, occurrence and detection",
        parameters=(POOL, LEVEL),
        select=action_priority.needs,
        score=action_priority.score,
        amount_name="RPN",
    ),
    Method(
        key="grey",
        name="Grey relational analysis",
        use_when="Some criteria matter more than others, or some are measured instead of rated.",
        needs="A rating or measurement on every criterion that has a weight",
        score_name="Grey grade",
        riskier="lower",
        ordered_by="grey grade, lowest first",
        parameters=(WEIGHTS, ZETA, POOL, LEVEL),
        select=grey.needs,
        score=grey.score,
        amount_name="1 − grey grade",
        amount=lambda grade: max(0.0, 1 - grade),
    ),
)
METHODS = {method.key: method for method in _DECLARED}


def method_named(key: str) -> Method:
    if key not in METHODS:
        message = f"There is no method '{key}'. Choose from: {', '.join(METHODS)}."
        raise MethodRefusalError(message, "method", "unknown_method")
    return METHODS[key]


def default_method(criteria: Sequence[Criterion]) -> Method:
    """The first method that can run on these criteria."""
    return next((m for m in _DECLARED if m.obstacle(criteria) is None), _DECLARED[0])
