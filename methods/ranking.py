"""From a frozen input (see core/cells.py) to a prioritised list."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from methods.core.cells import Cells, pool_cells
from methods.core.ranks import competition_ranks
from methods.core.types import Criterion, Matrix, MethodRefusalError, Scores
from methods.registry import method_named

Json = dict[str, Any]
Progress = Callable[[int, str], None]


def check(frozen: Json, method_key: str, params: Json) -> None:
    """Refuse now what the computation would refuse for its parameters or criteria."""
    method = method_named(method_key)
    method.select([Criterion.from_json(c) for c in frozen["criteria"]], method.settings(params))


def rank(
    frozen: Json, method_key: str, params: Json, progress: Progress = lambda percent, stage: None
) -> Json:
    method = method_named(method_key)
    settings = method.settings(params)
    progress(20, "Pooling the ratings")
    cells = pool_cells(frozen, settings["pool"])
    used = method.select(cells.criteria, settings)
    values = cells.values[:, [cells.criteria.index(criterion) for criterion in used]]
    blank = np.isnan(values)
    complete = np.flatnonzero(~blank.any(axis=1))
    matrix = Matrix(tuple(used), values[complete])

    progress(50, "Scoring the chains")
    scores = method.score(matrix, settings) if len(complete) else Scores(np.empty(0), [np.empty(0)])
    if not np.isfinite(scores.score).all():
        raise MethodRefusalError("The values are too large or too small to compute with.")

    progress(80, "Writing the list")
    chains = _describe_chains(frozen, cells)
    rows: list[Json] = [
        chains[item]
        | {"score": float(scores.score[i])}
        | {k: v[i] for k, v in scores.extra.items()}
        for i, item in enumerate(complete)
    ]
    listed = _in_rank_order(rows, scores, list(range(len(rows))))
    steps = _step_tables(scores, [(i, rows[i]["code"]) for i, _ in listed])
    if settings["level"] == "failure-mode":
        listed = _by_failure_mode(listed, rows, scores, chains)
    unranked = [
        chains[item] | {"reason": _reason(used, blank[item], chains[item])}
        for item in np.flatnonzero(blank.any(axis=1))
    ]
    return {
        "settings": settings,
        "criteria": [_describe_criterion(c, c in used) for c in cells.criteria],
        "weights": scores.weights,
        "rows": [row for _, row in listed],
        "unranked": sorted(unranked, key=_display_order),
        "warnings": [
            *frozen["warnings"],
            *_pooling_warnings(frozen, settings["pool"]),
            *_matrix_warnings(matrix),
            *scores.warnings,
            *_unranked_warnings(unranked),
        ],
        "steps": steps,
    }


def _describe_criterion(criterion: Criterion, used: bool) -> Json:
    return {
        "key": criterion.key,
        "name": criterion.name,
        "riskier": criterion.riskier,
        "unit": criterion.unit,
        "values": criterion.values.tolist(),
        "used": used,
    }


def _describe_chains(frozen: Json, cells: Cells) -> list[Json]:
    keys = [criterion.key for criterion in cells.criteria]
    flags = cells.high_severity()
    chains = [
        {
            "code": item["code"],
            "name": item["name"],
            "failure_mode": item["group"],
            "process": item["process"],
            "effect": item["effect"],
            "cause": item["cause"],
            "high_severity": flag,
            "ratings": dict(zip(keys, ratings, strict=True)),
            "sources": {},
        }
        for item, flag, ratings in zip(frozen["items"], flags, _listed(cells.values), strict=True)
    ]
    counts, lows, highs = (
        cells.answer_counts.tolist(),
        _listed(cells.lowest),
        _listed(cells.highest),
    )
    for item, column, round_number, basis in frozen["origins"]:
        chains[item]["sources"][keys[column]] = {
            "round": round_number,
            "basis": basis,
            "answers": counts[item][column],
            "low": lows[item][column],
            "high": highs[item][column],
        }
    return chains


def _listed(values: np.ndarray) -> list[list[float | None]]:
    return np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]


def _in_rank_order(rows: list[Json], scores: Scores, chosen: list[int]) -> list[tuple[int, Json]]:
    """The chosen rows, ranked among themselves, each with its position in `rows`."""
    ranks = competition_ranks([key[chosen] for key in scores.sort_keys]).tolist()
    sharing = Counter(ranks)
    ranked = [
        (i, {"rank": place, "tied": sharing[place] > 1} | rows[i])
        for i, place in zip(chosen, ranks, strict=True)
    ]
    return sorted(ranked, key=lambda pair: (pair[1]["rank"], _display_order(pair[1])))


def _by_failure_mode(
    listed: list[tuple[int, Json]], rows: list[Json], scores: Scores, chains: list[Json]
) -> list[tuple[int, Json]]:
    riskiest: dict[str, int] = {}
    for i, row in listed:
        riskiest.setdefault(row["failure_mode"], i)
    # A severe chain flags its mode even when another chain of it scores higher.
    flagged = {chain["failure_mode"] for chain in chains if chain["high_severity"]}
    modes = [
        row
        | {
            "code": row["failure_mode"],
            "chain": row["code"],
            "high_severity": row["failure_mode"] in flagged,
        }
        for row in rows
    ]
    return _in_rank_order(modes, scores, list(riskiest.values()))


def natural_order(code: str) -> tuple[list[str], str]:
    """Sorts 2 before 10, and A2 before A10."""
    return [part.zfill(40) if part.isdigit() else part for part in re.split(r"(\d+)", code)], code


def _display_order(row: Json) -> tuple[bool, tuple[list[str], str]]:
    return not row["high_severity"], natural_order(row["code"])


def _step_tables(scores: Scores, order: list[tuple[int, str]]) -> list[Json]:
    return [
        {
            "key": step.key,
            "title": step.title,
            "columns": ["Chain", *step.columns],
            "rows": [[code, *step.values[i].tolist()] for i, code in order],
        }
        for step in scores.steps
    ]


def _reason(used: list[Criterion], blank: np.ndarray, chain: Json) -> str:
    reasons = []
    for criterion in (c for c, missing in zip(used, blank, strict=True) if missing):
        name = criterion.name.lower() if criterion.name.istitle() else criterion.name
        if criterion.key in chain["sources"]:
            reasons.append(f"No {name} rating: nobody could judge it")
        else:
            reasons.append(f"No {name} {'rating' if criterion.is_rated else 'measurement'}")
    return "; ".join(sorted(reasons))


def _pooling_warnings(frozen: Json, rule: str) -> list[str]:
    if rule != "least-squares":
        return []
    warnings = [
        "Least-squares pooling leans toward the lowest answer: 1, 10 and 10 pool to about 3."
    ]
    if len({expert["weight"] for expert in frozen["experts"]}) > 1:
        warnings.append("Least-squares pooling sets its own weights and ignores the experts'.")
    return warnings


def _matrix_warnings(matrix: Matrix) -> list[str]:
    if len(matrix.values) == 0:
        return ["No chain has every value that this method needs, so nothing was ranked."]
    if len(matrix.values) == 1:
        return ["Only one chain could be ranked, so there is nothing to compare it with."]
    constant = np.ptp(matrix.values, axis=0) == 0
    if constant.all():
        return ["All ranked chains have the same values, so they share one rank."]
    return [
        f"{criterion.name} is the same for every ranked chain and does not tell them apart."
        for criterion, is_constant in zip(matrix.criteria, constant, strict=True)
        if is_constant
    ]


def _unranked_warnings(unranked: list[Json]) -> list[str]:
    codes = sorted((row["code"] for row in unranked if row["high_severity"]), key=natural_order)
    if not codes:
        return []
    more = f" and {len(codes) - 10} more" if len(codes) > 10 else ""
    listed = f"{'chain' if len(codes) == 1 else 'chains'} {', '.join(codes[:10])}{more}"
    return [f"High severity, but not ranked for lack of a value: {listed}."]
