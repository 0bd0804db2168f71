"""The published cases. tests/data/README.md credits the expected figures."""

import json
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
NAMES = ["aerospace", "furniture", "radiator", "steel-mill", "weaving"]


def case_path(name):
    return ROOT / "risk/exchange/cases" / f"{name}.json"


def case(name):
    return json.loads(case_path(name).read_text(encoding="utf-8"))


def expected(name):
    return json.loads((ROOT / "tests/data" / f"{name}.expected.json").read_text(encoding="utf-8"))


def scores(ranking, decimals=None):
    return {
        row["code"]: row["score"] if decimals is None else round(row["score"], decimals)
        for row in ranking["rows"]
    }


def assert_printed_grey_grades(rank):
    """`rank` takes the parameters and returns the radiator case's ranking."""
    figures = expected("radiator")
    printed, computed = figures["printed"], figures["computed"]
    for table, params in (
        ("grey_equal_weights", {}),
        ("grey_weighted", {"weights": printed["weights"]}),
    ):
        ranking = rank(params)
        grades = scores(ranking, 2)
        del grades["55"]  # The paper misprints this row.
        assert grades == printed[table]
        assert scores(ranking, 4)["55"] == computed[table]["55"]
        assert [row["code"] for row in ranking["rows"][:2]] == ["34", "35"]
