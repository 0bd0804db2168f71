"""Scores become the rows and tables of a result."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from methods import explaining
from methods.core.ranks import competition_ranks, natural_order
from methods.core.types import Floats, Scores, Step, Table
from methods.planning import Plan
from methods.preparing import Prepared

Json = dict[str, Any]


@dataclass(frozen=True)
class Listed:
    rows: list[Json]
    unranked: list[Json]
    steps: list[Json]


def listed(frozen: Json, plan: Plan, prepared: Prepared, scores: Scores) -> Listed:
    chains = _described_chains(frozen, prepared)
    standings = explaining.standings(prepared.matrix)
    rows = _scored([chains[i] | x for i, x in zip(prepared.items, standings, strict=True)], scores)
    ranked, order = _in_rank_order(rows, scores.sort_keys)
    steps = [*prepared.steps, *scores.steps]
    if plan.settings["level"] == "failure-mode" and rows:
        ranked, totals = _by_failure_mode(plan, prepared, scores, rows, order, chains)
        steps += totals
    for row in ranked:
        row["why"] = f"{row.pop('because', '')} {row['why']}".strip()
    unranked = [chains[item] | {"reason": reason} for item, reason in prepared.reasons.items()]
    codes = [row["code"] for row in rows]
    tables = [_table(step, order, codes) for step in steps] if rows else []
    return Listed(ranked, sorted(unranked, key=_display_order), tables)


def _described_chains(frozen: Json, prepared: Prepared) -> list[Json]:
    cells = prepared.cells
    keys = [criterion.key for criterion in cells.criteria]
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
        for item, flag, ratings in zip(
            frozen["items"], prepared.high_severity, _with_nulls(cells.values), strict=True
        )
    ]
    counts = cells.answer_counts.tolist()
    lows, highs = _with_nulls(cells.lowest), _with_nulls(cells.highest)
    for item, column, round_number, basis in cells.origins:
        chains[item]["sources"][keys[column]] = {
            "round": round_number,
            "basis": basis,
            "answers": counts[item][column],
            "low": lows[item][column],
            "high": highs[item][column],
        }
    return chains


def _with_nulls(values: Floats) -> list[list[float | None]]:
    return np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]


def _scored(rows: list[Json], scores: Scores) -> list[Json]:
    columns = {"score": scores.score.tolist(), **scores.extra}
    if scores.because:
        columns["because"] = scores.because
    return [row | {key: values[i] for key, values in columns.items()} for i, row in enumerate(rows)]


def _in_rank_order(rows: list[Json], sort_keys: list[Floats]) -> tuple[list[Json], list[int]]:
    """The ranked rows, and the position that each had."""
    ranks = competition_ranks(sort_keys).tolist()
    sharing = Counter(ranks)
    order = sorted(range(len(rows)), key=lambda i: (ranks[i], _display_order(rows[i])))
    return [{"rank": ranks[i], "tied": sharing[ranks[i]] > 1} | rows[i] for i in order], order


def _by_failure_mode(
    plan: Plan,
    prepared: Prepared,
    scores: Scores,
    rows: list[Json],
    order: list[int],
    chains: list[Json],
) -> tuple[list[Json], list[Step | Table]]:
    riskiest: dict[str, int] = {}
    for i in order:
        riskiest.setdefault(rows[i]["failure_mode"], i)
    # A severe chain flags its mode even when another chain of it scores higher.
    flagged = {chain["failure_mode"] for chain in chains if chain["high_severity"]}
    modes = [
        rows[i] | {"code": code, "chain": rows[i]["code"], "high_severity": code in flagged}
        for code, i in riskiest.items()
    ]
    if plan.method.mode_totals is None:
        keys = [key[list(riskiest.values())] for key in scores.sort_keys]
        return _in_rank_order(modes, keys)[0], []
    position_of = {code: position for position, code in enumerate(riskiest)}
    positions = np.array([position_of[row["failure_mode"]] for row in rows])
    names = [f"{mode['code']} {mode['name']}" for mode in modes]
    totals = plan.method.mode_totals(prepared.matrix, positions, names)
    modes = _scored([mode | {"why": "", "standing": {}} for mode in modes], totals)
    return _in_rank_order(modes, totals.sort_keys)[0], totals.steps


def _display_order(row: Json) -> tuple[bool, tuple[list[str], str]]:
    return not row["high_severity"], natural_order(row["code"])


def _table(step: Step | Table, order: list[int], codes: list[str]) -> Json:
    named = {"key": step.key, "title": step.title, "per_chain": isinstance(step, Step)}
    if isinstance(step, Table):
        return named | {"columns": step.columns, "rows": step.rows}
    values = step.values.tolist()
    rows = [[codes[i], *values[i]] for i in order]
    return named | {"columns": ["Chain", *step.columns], "rows": rows}
