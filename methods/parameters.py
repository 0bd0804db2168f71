"""Parameters of methods. Forms, the API schema and the docs are built from these."""

from dataclasses import dataclass
from typing import Any, NoReturn

from methods.core.types import MethodRefusalError

LARGEST_WEIGHT = 1e9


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

    def clean(self, value: Any) -> float:
        if not _is_number_between(value, self.minimum, self.maximum):
            self.refuse(f"'{self.key}' must be a number from {self.minimum:g} to {self.maximum:g}.")
        return float(value)

    def json_schema(self) -> dict[str, Any]:
        bounds = {"minimum": self.minimum, "maximum": self.maximum}
        return super().json_schema() | {"type": "number", **bounds}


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
    {"equal": "Equal"},
)
ZETA = Number(
    "zeta",
    "Distinguishing coefficient (ζ)",
    "Smaller values spread the grades further apart.",
    0.5,
    minimum=0.001,
    maximum=1,
)
