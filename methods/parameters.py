"""Parameters of methods. Forms, the API schema and the docs are built from these."""

from dataclasses import dataclass, replace
from typing import Any, NoReturn

from methods.core.types import PRIORITIES, MethodRefusalError

LARGEST_WEIGHT = 1e9
# A default that depends on the data. A ranking's `settings` say what it came to.
AUTO = "auto"


@dataclass(frozen=True)
class Parameter:
    key: str
    label: str
    help: str
    default: Any

    def clean(self, value: Any) -> Any:
        raise NotImplementedError

    def json_schema(self) -> dict[str, Any]:
        return {"title": self.label, "description": self.help, "default": self.default}

    def refuse(self, message: str, subfield: str = "") -> NoReturn:
        raise MethodRefusalError(message, f"params.{self.key}{subfield}", "invalid")


@dataclass(frozen=True)
class Choice(Parameter):
    options: dict[str, str]

    def clean(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.options:
            self.refuse(f"'{self.key}' must be one of: {', '.join(self.options)}.")
        return value

    def json_schema(self) -> dict[str, Any]:
        return super().json_schema() | {"type": "string", "enum": list(self.options)}


@dataclass(frozen=True)
class Number(Parameter):
    minimum: float
    maximum: float

    def clean(self, value: Any) -> float | None:
        if value is None and self.default is None:
            return None
        if not _is_number_between(value, self.minimum, self.maximum):
            self.refuse(f"'{self.key}' must be a number from {self.minimum:g} to {self.maximum:g}.")
        return float(value)

    def json_schema(self) -> dict[str, Any]:
        bounds = {"minimum": self.minimum, "maximum": self.maximum}
        return super().json_schema() | {
            "type": ["number", "null"] if self.default is None else "number",
            **bounds,
        }


@dataclass(frozen=True)
class Weights(Parameter):
    """The name of a weighting, or a map of criterion to number."""

    options: dict[str, str]

    def clean(self, value: Any) -> str | dict[str, float]:
        if isinstance(value, str) and value in self.options:
            return value
        if not isinstance(value, dict):
            names = ", ".join(self.options)
            self.refuse(f"'{self.key}' must be {names}, or a map of criterion to number.")
        for key, weight in value.items():
            if not _is_number_between(weight, 0, LARGEST_WEIGHT):
                message = f"The weight of {key} must be a number from 0 to {LARGEST_WEIGHT:,.0f}."
                self.refuse(message, f".{key}")
        return value

    def json_schema(self) -> dict[str, Any]:
        weight = {"type": "number", "minimum": 0, "maximum": LARGEST_WEIGHT}
        named = {"type": "string", "enum": list(self.options)}
        return super().json_schema() | {
            "oneOf": [named, {"type": "object", "additionalProperties": weight}]
        }


@dataclass(frozen=True)
class Whole(Number):
    def clean(self, value: Any) -> int | None:
        number = super().clean(value)
        if number is not None and not number.is_integer():
            self.refuse(f"'{self.key}' must be a whole number.")
        return None if number is None else int(number)


@dataclass(frozen=True)
class Flag(Parameter):
    def clean(self, value: Any) -> bool:
        if not isinstance(value, bool):
            self.refuse(f"'{self.key}' must be true or false.")
        return value

    def json_schema(self) -> dict[str, Any]:
        return super().json_schema() | {"type": "boolean"}


@dataclass(frozen=True)
class Keys(Parameter):
    """Several different keys, of criteria or of methods. The method checks that they exist."""

    fewest: int

    def clean(self, value: Any) -> list[str] | None:
        if value is None:
            return self.default
        are_keys = isinstance(value, list) and all(isinstance(key, str) for key in value)
        if not are_keys or not self.fewest <= len(set(value)) == len(value):
            self.refuse(f"'{self.key}' must be a list of {self.fewest} or more different keys.")
        return value

    def json_schema(self) -> dict[str, Any]:
        rules = {"items": {"type": "string"}, "minItems": self.fewest, "uniqueItems": True}
        return super().json_schema() | {"type": ["array", "null"], **rules}


def _is_number_between(value: Any, minimum: float, maximum: float) -> bool:
    return type(value) in (int, float) and minimum <= value <= maximum


POOL = Choice(
    "pool",
    "Pooling",
    "How several experts' answers become one rating. An agreed rating always wins.",
    "median",
    {
        "median": "Median (the riskier of two middle answers)",
        "mean": "Mean",
        "riskiest": "Riskiest answer",
        "least-squares": "Least squares (leans toward the lowest answer)",
    },
)
LEVEL = Choice(
    "level",
    "List by",
    "A failure mode takes the place of its riskiest chain.",
    "chain",
    {"chain": "Chain", "failure-mode": "Failure mode"},
)
WEIGHTS = Weights(
    "weights",
    "Weights",
    "How much each criterion counts. Only the proportions matter; 0 leaves a criterion out.",
    "equal",
    {
        "equal": "Equal",
        "fucom": "From the experts' ordering of the criteria (FUCOM)",
        "combined": "From the data: entropy, PSI and CRITIC combined",
        "entropy": "From the data: entropy",
        "psi": "From the data: PSI",
        "critic": "From the data: CRITIC",
    },
)
ZETA = Number(
    "zeta",
    "Distinguishing coefficient (ζ)",
    "Smaller values spread the grades further apart.",
    0.5,
    minimum=0.001,
    maximum=1,
)
FUCOM = Choice(
    "fucom",
    "Priorities from orderings",
    "The published program can overturn the experts' own orders.",
    "consistent",
    {"consistent": "Consistent FUCOM", "published": "FUCOM as published"},
)
SOURCE = Choice(
    "source",
    "Rank by",
    "By default, what the latest round holds; the ratings if it holds both.",
    AUTO,
    {AUTO: "The latest round's answers", "ratings": "Ratings", "orderings": "Orderings"},
)
AUTO_POOL = replace(POOL, default=AUTO, options={AUTO: "What suits the data"} | POOL.options)
AUTO_WEIGHTS = replace(
    WEIGHTS, default=AUTO, options={AUTO: "The experts', or else equal"} | WEIGHTS.options
)
VALIDITY = Flag(
    "validity",
    "Check for rank reversal",
    "Ranks again with single chains made less risky, and on parts of the list.",
    False,
)
TAU = Number(
    "tau",
    "Threshold (τ)",
    "Taxicab distance counts between chains this far apart. By default, the variance of E.",
    None,
    minimum=0,
    maximum=1,
)
THETA = Number(
    "theta", "Attenuation (θ)", "Larger values make a lag count less.", 1, minimum=0.01, maximum=100
)
V = Number(
    "v",
    "Weight of the total (v)",
    "1 looks only at the total distance, and 0 only at the largest.",
    0.5,
    minimum=0,
    maximum=1,
)
INTERACTIONS = Flag(
    "interactions", "Use the interactions", "Without them, the score is a plain product.", True
)
TARGET = Choice(
    "target",
    "Priority to look for",
    "The list answers which chains certainly, or possibly, have this priority.",
    "high",
    {priority: priority.title() for priority in reversed(PRIORITIES)},
)
CRITERIA = Keys("criteria", "Criteria", "All rated criteria by default.", None, fewest=1)
MEMBERS = Keys(
    "methods",
    "Methods to fuse",
    "Two or more whose score alone sets their order.",
    ["edas", "codas", "copras"],
    fewest=2,
)
STABILITY = Flag(
    "stability",
    "How sure is this ranking?",
    "Ranks many times more, with the experts, ranges and weights drawn anew.",
    False,
)
DRAWS = Whole(
    "draws", "Draws", "1,000 by default, and fewer for a long list.", None, minimum=20, maximum=2000
)
SEED = Whole("seed", "Seed", "The same seed gives the same draws.", 0, minimum=0, maximum=2**31)
