"""Warnings that hold for any method."""

from typing import Any

import numpy as np

from methods.core.inputs import MethodInput
from methods.core.ranks import natural_order
from methods.core.types import Matrix
from methods.explaining import in_words
from methods.planning import Plan
from methods.preparing import Prepared

Json = dict[str, Any]

# A list contradicts its weights if it follows a criterion this much more closely than one
# that weighs this many times as much.
CLOSER_BY = 0.3
HEAVIER_BY = 1.5
AGAINST = -0.2


def about_input(frozen: MethodInput, plan: Plan, prepared: Prepared) -> list[str]:
    return [
        *_lapsed(frozen, plan),
        *_pooling(frozen, plan),
        *_left_out(plan, prepared),
        *_sameness(prepared.matrix),
    ]


def _lapsed(frozen: MethodInput, plan: Plan) -> list[str]:
    if not plan.from_orderings or not frozen.get("lapsed"):
        return []
    return [
        "Ordered before, but not on every latest shortlist, and so not ranked: "
        f"{in_words(sorted(frozen['lapsed'], key=natural_order), 10)}. Orderings of different "
        "shortlists cannot be merged. Order them all again, or rank as of an earlier round."
    ]


def _pooling(frozen: MethodInput, plan: Plan) -> list[str]:
    warnings = []
    is_least_squares = plan.settings["pool"] == "least-squares"
    if is_least_squares and not plan.from_orderings:
        warnings.append(
            "Least-squares pooling leans toward the lowest answer: 1, 10 and 10 pool to about 3."
        )
    uses_least_squares = is_least_squares or plan.settings.get("weights") == "fucom"
    if uses_least_squares and len({expert["weight"] for expert in frozen["experts"]}) > 1:
        warnings.append("Least-squares pooling sets its own weights and ignores the experts'.")
    return warnings


def _left_out(plan: Plan, prepared: Prepared) -> list[str]:
    cells = prepared.cells
    if "weights" in plan.settings or "criteria" in plan.settings:
        return []  # What is left out there was left out by choice.
    unused = [
        criterion.name
        for column, criterion in enumerate(cells.criteria)
        if column not in plan.columns and not np.isnan(cells.values[:, column]).all()
    ]
    return [f"This method takes no account of {in_words(unused)}."] if unused else []


def _sameness(matrix: Matrix) -> list[str]:
    if len(matrix.values) == 0:
        return ["No chain has every value that this method needs, so nothing was ranked."]
    if len(matrix.values) == 1:
        return ["Only one chain could be ranked, so there is nothing to compare it with."]
    constant = np.ptp(matrix.values, axis=0) == 0
    if constant.all():
        return ["All ranked chains have the same values."]
    return [
        f"{criterion.name} is the same for every ranked chain and does not tell them apart."
        for criterion, is_constant in zip(matrix.criteria, constant, strict=True)
        if is_constant
    ]


def about_severity(plan: Plan, matrix: Matrix, follows: Json) -> list[str]:
    """For the methods in which another criterion can crowd it out."""
    if "weights" not in plan.settings or "S" not in matrix.keys:
        return []
    warnings = []
    if plan.settings["weights"] in ("entropy", "psi", "critic", "combined"):
        warnings.append(
            "These weights reward a criterion for varying, not for mattering. "
            "Check that severity has the weight that you would give it."
        )
    if (follows.get("S") or 0) < AGAINST:
        warnings.append(f"The list runs against severity ({follows['S']:.2f}).")
    return warnings


def about_weights(matrix: Matrix, weights: Json, follows: Json) -> list[str]:
    names = {criterion.key: criterion.name for criterion in matrix.criteria}
    keys = sorted(key for key in weights if follows[key] is not None)
    clashes = [
        (heavy, light)
        for heavy in keys
        for light in keys
        if weights[heavy] > 0
        and weights[heavy] >= HEAVIER_BY * weights[light]
        and follows[light] - follows[heavy] > CLOSER_BY
    ]
    if not clashes:
        return []
    heavy, light = max(clashes, key=lambda pair: (weights[pair[0]], follows[pair[1]]))
    return [
        f"The list goes against the weights: it follows {names[light]} ({follows[light]:.2f}) "
        f"more closely than {names[heavy]} ({follows[heavy]:.2f}), though {names[heavy]} weighs "
        f"{weights[heavy]:.2f} and {names[light]} {weights[light]:.2f}."
    ]


def about_validity(validity: Json | None) -> list[str]:
    warnings = []
    if validity and validity["leader_lost_with"]:
        codes = in_words(validity["leader_lost_with"])
        warnings.append(f"The first place changes when another chain is made less risky: {codes}.")
    if validity and validity["reversal_count"]:
        warnings.append(
            "Pairs of chains that change places when other chains are left out: "
            f"{validity['reversal_count']}."
        )
    return warnings


def about_stability(stability: Json | None) -> list[str]:
    if stability is None or "experts" in stability["varied"]:
        return []
    if not stability["varied"]:
        return [
            "How sure this list is cannot be told: no value in use has two experts' answers "
            "or a range behind it, and the method has no weights."
        ]
    return [
        "No value in use has two experts' answers behind it, so the intervals reflect only the "
        f"{in_words(stability['varied'])}. The real doubt is larger."
    ]


def about_unranked(unranked: list[Json]) -> list[str]:
    codes = sorted((row["code"] for row in unranked if row["high_severity"]), key=natural_order)
    if not codes:
        return []
    listed = f"{'chain' if len(codes) == 1 else 'chains'} {in_words(codes, 10)}"
    return [f"High severity, but not ranked for lack of a value: {listed}."]
