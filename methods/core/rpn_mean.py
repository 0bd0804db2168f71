"""The mean of product and sum, after Özkan and Yakıt. It only splits equal RPNs."""

from itertools import pairwise
from typing import Any

import numpy as np

from methods.core.later import Later
from methods.core.ranks import competition_ranks
from methods.core.rpn import classic_warnings, risk_ratings, worked_out
from methods.core.rpn_gap import largest_gap
from methods.core.types import Floats, Integers, Matrix, Scores, Step, Table

MOST_PAIRS = 10


def score(matrix: Matrix, settings: dict[str, Any]) -> Scores:
    ratings = risk_ratings(matrix.criteria, matrix.values)
    product, total = ratings.prod(axis=1), ratings.sum(axis=1)
    mean = (product + total) / 2
    return Scores(
        score=mean,
        sort_keys=[product, mean, ratings[:, 0], ratings[:, 1]],
        extra={"rpn": product.tolist()},
        because=Later(
            lambda: [
                f"Its RPN is {text}. Among equal RPNs, the sum of its ratings ({each:.4g}) decides."
                for text, each in zip(worked_out(ratings, "×", product), total, strict=True)
            ]
        ),
        steps=[Step("parts", "Product and sum", ["RPN", "Sum"], np.column_stack([product, total]))],
        warnings=classic_warnings(matrix.criteria),
    )


def mode_totals(matrix: Matrix, modes: Integers, names: list[str]) -> Scores:
    """One score for each mode. `modes` has each chain's. Without `names`, no steps are made."""
    ratings = risk_ratings(matrix.criteria, matrix.values)
    rpns = np.bincount(modes, ratings.prod(axis=1)).astype(float)
    sums = np.bincount(modes, ratings.sum(axis=1)).astype(float)
    means = (rpns + sums) / 2
    highest = np.zeros((len(rpns), ratings.shape[1]))
    np.maximum.at(highest, modes, ratings)
    sort_keys = [rpns, means, highest[:, 0], highest[:, 1]]
    if not names:
        return Scores(means, sort_keys)
    columns = ["Failure mode", "Chains", "Total RPN", "Total of sums", "Total of means"]
    figures = np.column_stack([np.bincount(modes), rpns, sums, means]).tolist()
    order = np.argsort(competition_ranks([rpns, means]), kind="stable")
    totals = Table(
        "totals", "Failure-mode totals", columns, [[names[i], *figures[i]] for i in order]
    )

    ranks = competition_ranks([rpns])
    pairs = [(a, b) for a, b in pairwise(order) if ranks[a] == ranks[b]]
    scales = [criterion.values for criterion in matrix.criteria]
    gaps = [
        [
            names[a],
            names[b],
            float(abs(means[a] - means[b])),
            *_gaps(ratings[modes == a], ratings[modes == b], scales),
        ]
        for a, b in pairs[:MOST_PAIRS]
    ]
    return Scores(
        score=means,
        sort_keys=sort_keys,
        extra={"rpn": rpns.tolist()},
        because=[
            f"The RPNs of its chains add up to {total:.6g}. "
            f"Among equal totals, the total of their ratings ({each:.6g}) decides."
            for total, each in zip(rpns, sums, strict=True)
        ],
        steps=[totals, *([_gap_table(gaps, len(pairs))] if gaps else [])],
    )


def _gaps(one: Floats, other: Floats, scales: list[Floats]) -> list[Any]:
    gaps = [largest_gap(one, other, scales, keep_totals=keep) for keep in (True, False)]
    return ["not solved" if gap is None else gap for gap in gaps]


def _gap_table(rows: list[list[Any]], pairs: int) -> Table:
    title = "How far the tie-break could part failure modes with equal total RPN"
    if pairs > len(rows):
        title += f" (the first {len(rows)} of {pairs} pairs)"
    columns = ["Gap now", "Largest, keeping RPNs and rating totals", "Largest, keeping RPNs"]
    return Table("gap", title, ["Failure mode", "And", *columns], rows)
