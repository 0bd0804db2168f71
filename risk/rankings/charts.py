"""The geometry of the charts. The templates turn it into SVG."""

import math
from collections import Counter, defaultdict
from itertools import accumulate
from typing import Any

import numpy as np

from methods.core.types import Criterion, Level
from methods.method import Method
from risk.common.numbers import figure

Json = dict[str, Any]

MOST_BARS = 25
MOST_LINES = 10
PARETO = {"width": 560, "height": 330, "left": 46, "right": 514, "top": 16, "bottom": 276}
MATRIX = {"width": 380, "height": 330, "left": 46, "right": 372, "top": 4, "bottom": 284}


def pareto(rows: list[Json], method: Method) -> Json | None:
    """The largest amounts as bars, under a line of their running share of all rows."""
    amounts = sorted(((method.amount(row["score"]), row) for row in rows), key=lambda x: -x[0])
    total = sum(amount for amount, _row in amounts)
    if not method.amount_name or not amounts or amounts[-1][0] < 0 or total < 1e-100:
        return None
    shown = amounts[:MOST_BARS]
    ceiling = _round_ceiling(shown[0][0])
    height = PARETO["bottom"] - PARETO["top"]
    slot = (PARETO["right"] - PARETO["left"]) / max(len(shown), 6)
    shares = [running / total for running in accumulate(amount for amount, _row in shown)]
    bars = [
        {
            "row": row,
            "amount": amount,
            "share": 100 * share,
            "x": PARETO["left"] + slot * (i + 0.15),
            "middle": PARETO["left"] + slot * (i + 0.5),
            "y": PARETO["bottom"] - height * amount / ceiling,
            "height": height * amount / ceiling,
            "share_y": PARETO["bottom"] - height * share,
        }
        for i, ((amount, row), share) in enumerate(zip(shown, shares, strict=True))
    ]
    ticks = [
        {
            "y": PARETO["bottom"] - height * i / 4,
            "amount": f"{ceiling * i / 4:.4g}",
            "share": 25 * i,
        }
        for i in range(5)
    ]
    return PARETO | {"bars": bars, "bar_width": slot * 0.7, "ticks": ticks, "count": len(rows)}


def _round_ceiling(largest: float) -> float:
    """A number no smaller, whose quarters make tidy axis labels."""
    power = 10 ** math.floor(math.log10(largest))
    return next(
        step * power for step in (1, 1.2, 1.6, 2, 3.2, 4, 6, 8, 10) if step * power >= largest
    )


def spreads(rows: list[Json]) -> dict[str, list[float]]:
    """For each row with a fuzzy score: its l, m and u from 0 to 100, on one axis for all."""
    fuzzy = {row["code"]: row["fuzzy"] for row in rows if row.get("fuzzy")}
    low = min((each[0] for each in fuzzy.values()), default=0)
    span = max((each[2] for each in fuzzy.values()), default=0) - low or 1
    return {code: [100 * (x - low) / span for x in each] for code, each in fuzzy.items()}


def bump_chart(comparison: Json) -> Json | None:
    """A line for each of the first chains, through its rank by each method."""
    rows, keys = comparison["rows"][:MOST_LINES], comparison["methods"]
    if not rows:
        return None
    # A rank below these is drawn on one last line.
    deepest = min(max(rank for row in rows for rank in row["ranks"].values()), 2 * MOST_LINES + 1)
    xs = [110 + 100 * i for i in range(len(keys))]

    def y_of(rank: int) -> int:
        return 20 + 22 * min(rank, deepest)

    ends = {side: Counter[int]() for side in (0, -1)}
    lines = []
    for position, row in enumerate(rows):
        ys = [y_of(row["ranks"][key]) for key in keys]
        # Labels of chains that end on one line go side by side.
        shifts = [ends[side][ys[side]] for side in ends]
        for side in ends:
            ends[side][ys[side]] += 7 * len(row["code"][:6]) + 6
        labels = [
            (xs[0] - 10 - shifts[0], ys[0], "end"),
            (xs[-1] + 10 + shifts[1], ys[-1], "start"),
        ]
        points = list(zip(xs, ys, strict=True))
        lines.append({"row": row, "points": points, "labels": labels, "shade": position % 5})
    return {
        "width": xs[-1] + 100,
        "height": y_of(deepest) + 16,
        "columns": list(zip(keys, xs, strict=True)),
        "ticks": [
            (f"{rank}+" if rank > 2 * MOST_LINES else rank, y_of(rank))
            for rank in range(1, deepest + 1)
        ],
        "lines": lines,
    }


class SeverityByOccurrence:
    """Sorts rows into the cells of the matrix. A fraction goes to the riskier cell."""

    def __init__(self, result: Json) -> None:
        self.axes = [_rated(result["criteria"], key) for key in "SO"]
        self._rounded: dict[tuple[str, float], float] = {}
        self.cells: dict[tuple[float, ...], list[Json]] = defaultdict(list)
        for row in [*result["rows"], *result["unranked"]]:
            if place := self.place_of(row):
                self.cells[place].append(row)

    def place_of(self, row: Json) -> tuple[float, ...] | None:
        place = []
        for axis in self.axes:
            if axis is None or (value := row["ratings"].get(axis.key)) is None:
                return None
            if (axis.key, value) not in self._rounded:
                self._rounded[axis.key, value] = float(axis.round_toward_risk(np.array([value]))[0])
            place.append(self._rounded[axis.key, value])
        return tuple(place)

    def chart(self) -> Json | None:
        severity, occurrence = self.axes
        if not (severity and occurrence and self.cells):
            return None
        # The riskiest corner is at the top right.
        down = severity.values[:: -severity.sign].tolist()
        across = occurrence.values[:: occurrence.sign].tolist()
        width = (MATRIX["right"] - MATRIX["left"]) / len(across)
        height = (MATRIX["bottom"] - MATRIX["top"]) / len(down)
        xs = [MATRIX["left"] + width * i for i in range(len(across))]
        ys = [MATRIX["top"] + height * i for i in range(len(down))]
        severe = severity.in_top_fifth(np.array(down)).tolist()
        cells = [
            {
                "x": x,
                "y": y,
                "centre_x": x + width / 2,
                "centre_y": y + height / 2,
                "key": self.key_of((s, o)),
                "s": s,
                "o": o,
                "severe": is_severe,
                "codes": [row["code"] for row in self.cells.get((s, o), [])],
            }
            for s, y, is_severe in zip(down, ys, severe, strict=True)
            for o, x in zip(across, xs, strict=True)
        ]
        return MATRIX | {
            "cells": cells,
            "cell_width": width,
            "cell_height": height,
            "severity": severity.name,
            "occurrence": occurrence.name,
            "row_labels": [(s, y + height / 2) for s, y in zip(down, ys, strict=True)],
            "column_labels": [(o, x + width / 2) for o, x in zip(across, xs, strict=True)],
        }

    @staticmethod
    def key_of(place: tuple[float, ...] | None) -> str:
        return "x".join(figure(value, 6) for value in place or ())


def _rated(criteria: list[Json], key: str) -> Criterion | None:
    for each in criteria:
        if each["key"] == key and each["values"]:
            levels = tuple(Level("", value, (value,) * 3) for value in sorted(each["values"]))
            return Criterion(key, each["name"], each["riskier"], levels=levels)
    return None
