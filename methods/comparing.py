"""Several methods' results side by side, over the chains that all of them ranked."""

from typing import Any

import numpy as np

from methods.core.ranks import competition_ranks, natural_order, spearman
from methods.core.tpop import fuse
from methods.registry import METHODS

Json = dict[str, Any]
MOST_DISPUTED = 10


def compare(results: dict[str, Json]) -> Json:
    """`results` maps each method's key to its result."""
    keys = list(results)
    by_code = [{row["code"]: row for row in result["rows"]} for result in results.values()]
    ranked = [set(rows) for rows in by_code]
    codes = sorted(set.intersection(*ranked), key=natural_order)
    left_out = set.union(*ranked) - set(codes)
    left_out |= {row["code"] for result in results.values() for row in result["unranked"]}

    def table(field: str) -> np.ndarray:
        figures = [[rows[code][field] for rows in by_code] for code in codes]
        return np.array(figures, dtype=float).reshape(len(codes), len(keys))

    # Ranked anew, so that a chain which only some methods list does not shift the others.
    ranks = np.column_stack([competition_ranks([-column]) for column in table("rank").T])
    fusable = [i for i, key in enumerate(keys) if METHODS[key].can_be_fused]
    fused: list[int | None] = [None] * len(codes)
    if len(fusable) > 1 and codes:
        scores = fuse(
            [keys[i] for i in fusable],
            table("score")[:, fusable],
            np.array([METHODS[keys[i]].sign for i in fusable], dtype=float),
            ranks[:, fusable].max(axis=0) > 1,
        )
        fused = competition_ranks(scores.sort_keys).tolist()
    rows: list[Json] = [
        {field: by_code[0][code][field] for field in ("code", "name", "cause")}
        | {
            "high_severity": by_code[0][code]["high_severity"],
            "ranks": dict(zip(keys, own, strict=True)),
            "fused_rank": fused_rank,
            "gap": max(own) - min(own),
        }
        for code, own, fused_rank in zip(codes, ranks.tolist(), fused, strict=True)
    ]
    rows.sort(key=lambda row: row["fused_rank"] or sum(row["ranks"].values()))
    disputed = sorted((row for row in rows if row["gap"]), key=lambda row: -row["gap"])
    columns = dict(zip(keys, ranks.T.astype(float), strict=True))
    return {
        "methods": keys,
        "fused_from": [keys[i] for i in fusable] if len(fusable) > 1 else [],
        "rows": rows,
        "spearman": {a: {b: spearman(columns[a], columns[b]) for b in keys} for a in keys},
        "disputed": [row["code"] for row in disputed[:MOST_DISPUTED]],
        "left_out": sorted(left_out, key=natural_order),
    }
