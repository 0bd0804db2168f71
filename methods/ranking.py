"""From a frozen input (see core/inputs.py) to a prioritised list."""

from collections.abc import Callable
from typing import Any

import numpy as np

from methods import cautions, explaining, listing
from methods.core.inputs import MethodInput
from methods.core.ranks import competition_ranks
from methods.core.types import (
    Criterion,
    Integers,
    Matrix,
    MethodRefusalError,
    NamesAnExpert,
    Scores,
    crisp,
)
from methods.core.validity import check_validity
from methods.planning import Plan, plan
from methods.preparing import prepare
from methods.stability import add_stability

Json = dict[str, Any]
Progress = Callable[[int, str], None]


def rank(
    frozen: MethodInput,
    method_key: str,
    params: Json,
    progress: Progress = lambda percent, stage: None,
) -> Json:
    planned = plan(frozen, method_key, params)
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise"):
            return _rank(frozen, planned, progress)
    except FloatingPointError:
        raise MethodRefusalError("The values are too large or too small to compute with.") from None


def _rank(frozen: MethodInput, planned: Plan, progress: Progress) -> Json:
    method, settings = planned.method, planned.settings
    progress(20, "Pooling the ratings")
    prepared = prepare(frozen, planned)
    matrix, has_rows = prepared.matrix, len(prepared.items) > 0

    progress(25, "Scoring the chains")
    scores = method.score(matrix, settings) if has_rows else Scores(np.empty(0), [np.empty(0)])
    ranks = competition_ranks(scores.sort_keys)
    weights = _weights(planned, matrix) if has_rows else {}
    # A list of totals is not in the order of its chains.
    is_totalled = method.mode_totals is not None and settings["level"] == "failure-mode"
    follows = {} if is_totalled else explaining.follows(matrix, ranks)

    def ranks_of(changed: Matrix) -> Integers:
        return competition_ranks(method.score(changed, settings).sort_keys)

    validity = None
    if settings["validity"] and has_rows:
        progress(30, "Checking for rank reversal")
        validity = check_validity(matrix, ranks, ranks_of)

    progress(35, "Writing the list")
    listed = listing.listed(frozen, planned, prepared, scores)
    stability = None
    if settings["stability"] and has_rows:

        def report(share: float) -> None:
            progress(40 + int(55 * share), "Ranking again, to see how sure the list is")

        stability = add_stability(frozen, planned, prepared, listed.rows, report)
    warnings = [
        *frozen["warnings"],
        *planned.warnings,
        *cautions.about_input(frozen, planned, prepared),
        *prepared.warnings,
        *scores.warnings,
        *cautions.about_severity(planned, matrix, follows),
        *cautions.about_weights(matrix, weights, follows),
        *cautions.about_validity(validity),
        *cautions.about_stability(stability),
        *cautions.about_unranked(listed.unranked),
    ]
    return {
        "stability": stability,
        "settings": settings,
        "criteria": [_described(c, c in matrix.criteria) for c in prepared.cells.criteria],
        "weights": weights,
        "follows": follows,
        "validity": validity,
        "rows": listed.rows,
        "unranked": listed.unranked,
        "warnings": warnings,
        "naming_experts": [i for i, x in enumerate(warnings) if isinstance(x, NamesAnExpert)],
        "steps": listed.steps,
    }


def _weights(planned: Plan, matrix: Matrix) -> dict[str, float]:
    if "weights" not in planned.settings:
        return {}
    # Fuzzy weights are used as they were pooled, which leaves their sum a little short of 1.
    weights = crisp(matrix.fuzzy_weights) if planned.is_fuzzy else matrix.weights
    return dict(zip(matrix.keys, weights.round(12).tolist(), strict=True))


def _described(criterion: Criterion, used: bool) -> Json:
    return {
        "key": criterion.key,
        "name": criterion.name,
        "riskier": criterion.riskier,
        "unit": criterion.unit,
        "values": criterion.values.tolist(),
        "used": used,
    }
