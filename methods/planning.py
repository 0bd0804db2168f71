"""What a request comes to on a given input: its settings and criteria, or a quick refusal."""

from dataclasses import dataclass
from typing import Any

from methods.core.fuzzy.orderings import ordered_criteria, orderings_of, unordered_criteria
from methods.core.inputs import MethodInput
from methods.core.types import Criterion, MethodRefusalError
from methods.method import Method, Settings
from methods.parameters import AUTO, POOL
from methods.registry import FUSION, method_named

Json = dict[str, Any]


@dataclass(frozen=True)
class Plan:
    method: Method
    settings: Settings
    # The positions of the criteria in use.
    columns: list[int]
    is_fuzzy: bool
    warnings: list[str]

    @property
    def from_orderings(self) -> bool:
        return self.settings.get("source") == "orderings"


def plan(frozen: MethodInput, method_key: str, params: Json) -> Plan:
    method = method_named(method_key)
    settings = method.settings(params)
    members = (
        [each for each, _own in FUSION.members(settings)] if "methods" in settings else [method]
    )
    is_fuzzy = all(member.is_fuzzy for member in members)
    has_orderings = any(each["criterion"] is not None for each in frozen.get("orderings", []))

    if settings.get("source") == AUTO:
        settings["source"] = frozen.get("source", "ratings") if is_fuzzy else "ratings"
    from_orderings = settings.get("source") == "orderings"
    if from_orderings and not has_orderings:
        message = "No closed round holds orderings of chains."
        raise MethodRefusalError(message, "params.source", lacks="orderings")
    if settings["pool"] == AUTO:
        on_ratings = "mean" if is_fuzzy else POOL.default
        settings["pool"] = "least-squares" if from_orderings else on_ratings
    if method.needs_priorities and not frozen.get("priorities"):
        message = "This method needs the experts' high, medium or low for each chain."
        raise MethodRefusalError(message, lacks="priorities")

    criteria = tuple(Criterion.from_json(each) for each in frozen["criteria"])
    criteria = ordered_criteria(frozen, criteria) if from_orderings else criteria
    columns = [criteria.index(criterion) for criterion in method.select(criteria, settings)]
    warnings = _unweighted_members(members, settings, params) if "methods" in settings else []
    warnings += _settle_weights(frozen, settings, columns)
    if not from_orderings:
        _check_size(frozen, members, settings["stability"])
    return Plan(method, settings, columns, is_fuzzy, warnings)


def _unweighted_members(members: list[Method], settings: Settings, params: Json) -> list[str]:
    names = [member.name for member in members if "weights" not in member.settings({})]
    if len(names) < len(members):
        return [f"{name} takes no account of the weights." for name in names]
    if "weights" in params:
        raise MethodRefusalError(
            "None of these methods takes weights.", "params.weights", "invalid"
        )
    del settings["weights"]
    return []


def _settle_weights(frozen: MethodInput, settings: Settings, columns: list[int]) -> list[str]:
    if settings.get("weights") not in (AUTO, "fucom"):
        return []
    lacking = [frozen["criteria"][column]["name"] for column in unordered_criteria(frozen, columns)]
    were_ordered = bool(orderings_of(frozen, None))
    problem = (
        f"The experts' orderings of the criteria leave out {', '.join(lacking)}."
        if were_ordered
        else "No closed round holds orderings of the criteria."
    )
    if lacking and settings["weights"] == "fucom":
        raise MethodRefusalError(problem, "params.weights", lacks="weights")
    settings["weights"] = "equal" if lacking else "fucom"
    return [f"{problem} So the weights are equal."] if lacking and were_ordered else []


def _check_size(frozen: MethodInput, members: list[Method], is_repeated: bool) -> None:
    for member in (each for each in members if each.most_chains):
        count = len({origin[0] for origin in frozen["origins"]})
        # Such a method's work grows with the square, and stability repeats it.
        most = (member.most_chains or 0) // (10 if is_repeated else 1)
        if count > most:
            limit = f"at most {most:,} chains{' with stability' * is_repeated}"
            raise MethodRefusalError(f"{member.name} takes {limit}, not {count:,}.", code="limit")


def shared_params(frozen: MethodInput, method_keys: list[str], params: Json) -> dict[str, Json]:
    """For a comparison: each method's share of the parameters, checked."""
    if len(set(method_keys)) < max(len(method_keys), 2):
        raise MethodRefusalError("Name two or more different methods.", "methods", "invalid")
    shares, sources = {}, {}
    for key in method_keys:
        try:
            taken = {parameter.key for parameter in method_named(key).parameters}
            shares[key] = {name: value for name, value in params.items() if name in taken}
            sources[key] = plan(frozen, key, shares[key]).from_orderings
        except MethodRefusalError as refusal:
            field = "methods" if refusal.field == "method" else refusal.field
            raise MethodRefusalError(f"{key}: {refusal}", field, refusal.code) from None
    for name in set(params).difference(*shares.values()):
        message = f"None of these methods has a parameter '{name}'."
        raise MethodRefusalError(message, f"params.{name}", "unknown_parameter")
    if len(set(sources.values())) == 1:
        return shares
    # Or a difference between two kinds of answer would read as one between methods.
    if params.get("source") == "orderings":
        rated = ", ".join(key for key, from_orderings in sources.items() if not from_orderings)
        message = f"These cannot rank by orderings: {rated}."
        raise MethodRefusalError(message, "params.source", "invalid")
    return shared_params(frozen, method_keys, params | {"source": "ratings"})
