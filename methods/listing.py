"""Scores become the rows and tables of a result."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from methods import explaining
from methods.core.inputs import MethodInput
from methods.core.ranks import competition_ranks, natural_order
from methods.core.types import Floats, Integers, Scores, Step, Table
from methods.planning import Plan
from methods.preparing import Prepared

Json = dict[str, Any]


@dataclass(frozen=True)
class Listed:
    rows: list[Json]
    unranked: list[Json]
    steps: list[Json]


def listed(frozen: MethodInput, plan: Plan, prepared: Prepared, scores: Scores) -> Listed:
    chains = _described_chains(frozen, prepared)
    rows = [chains[item] for item in prepared.items.tolist()]
    for row, standing in zip(rows, explaining.standings(prepared.matrix), strict=True):
        row.update(standing)
    _add_scores(rows, scores)
    # The matrix has its chains in the order of their codes.
    ranked, order = _in_rank_order(rows, scores.sort_keys, np.arange(len(rows)))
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


def _described_chains(frozen: MethodInput, prepared: Prepared) -> list[Json]:
    cells = prepared.cells
    keys = [criterion.key for criterion in cells.criteria]
    # By columns: a list for each chain would only give the garbage collector more to search.
    values = explaining.by_key(keys, _with_nulls(cells.values.T), len(cells.values))
    chains: list[Json] = [
        {
            "code": item["code"],
            "name": item["name"],
            "failure_mode": item["group"],
            "process": item["process"],
            "effect": item["effect"],
            "cause": item["cause"],
            "high_severity": flag,
            "ratings": ratings,
            "sources": {},
        }
        for item, flag, ratings in zip(frozen["items"], prepared.high_severity, values, strict=True)
    ]
    counts = cells.answer_counts.T.tolist()
    lows, highs = _with_nulls(cells.lowest.T), _with_nulls(cells.highest.T)
    for item, column, round_number, basis in cells.origins:
        chains[item]["sources"][keys[column]] = {
            "round": round_number,
            "basis": basis,
            "answers": counts[column][item],
            "low": lows[column][item],
            "high": highs[column][item],
        }
    return chains


def _with_nulls(values: Floats) -> list[list[float | None]]:
    return np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]


def _add_scores(rows: list[Json], scores: Scores) -> None:
    columns = {"score": scores.score.tolist(), **scores.extra}
    if scores.because:
        columns["because"] = scores.because
    for key, values in columns.items():
        for row, value in zip(rows, values, strict=True):
            row[key] = value


def _in_rank_order(
    rows: list[Json], sort_keys: list[Floats], by_code: Integers
) -> tuple[list[Json], list[int]]:
    """The ranked rows, and the position that each had. `by_code` puts the rows in code order."""
    ranks = competition_ranks(sort_keys)
    is_mild = np.array([not row["high_severity"] for row in rows])
    order = by_code[np.lexsort((is_mild[by_code], ranks[by_code]))].tolist()
    places, tied = ranks.tolist(), (np.bincount(ranks)[ranks] > 1).tolist()
    # Copied in the order in which they lie in memory, which long lists do much faster.
    ranked = [{"rank": places[i], "tied": tied[i], **row} for i, row in enumerate(rows)]
    return [ranked[i] for i in order], order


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
    modes: list[Json] = [
        rows[i] | {"code": code, "chain": rows[i]["code"], "high_severity": code in flagged}
        for code, i in riskiest.items()
    ]
    by_code = np.array(sorted(range(len(modes)), key=lambda i: natural_order(modes[i]["code"])))
    if plan.method.mode_totals is None:
        keys = [key[list(riskiest.values())] for key in scores.sort_keys]
        return _in_rank_order(modes, keys, by_code)[0], []
    position_of = {code: position for position, code in enumerate(riskiest)}
    positions = np.array([position_of[row["failure_mode"]] for row in rows])
    names = [f"{mode['code']} {mode['name']}" for mode in modes]
    totals = plan.method.mode_totals(prepared.matrix, positions, names)
    modes = [mode | {"why": "", "standing": {}} for mode in modes]
    _add_scores(modes, totals)
    return _in_rank_order(modes, totals.sort_keys, by_code)[0], list(totals.steps)


def _display_order(row: Json) -> tuple[bool, tuple[list[str], str]]:
    return not row["high_severity"], natural_order(row["code"])


def _table(step: Step | Table, order: list[int], codes: list[str]) -> Json:
    named = {"key": step.key, "title": step.title, "per_chain": isinstance(step, Step)}
    if isinstance(step, Table):
        return named | {"columns": step.columns, "rows": step.rows}
    values = step.values[order].tolist()
    rows = [[codes[i], *each] for i, each in zip(order, values, strict=True)]
    return named | {"columns": ["Chain", *step.columns], "rows": rows}
