"""A ranking as text, for the command line."""

import csv
import io
from typing import Any

from risk.common.numbers import figure, plain
from risk.files.tables.cells import FORMULA_STARTS as FORMULA_STARTS
from risk.files.tables.cells import defused


def as_csv(result: dict[str, Any]) -> str:
    """Unranked chains come last, with their reason and no rank."""
    keys = [criterion["key"] for criterion in result["criteria"]]
    extra = _extra_columns(result)
    lines = [["rank", "code", "name", "score", *extra, *keys, "tied", "high_severity", "unranked"]]
    lines += [
        [
            *(row.get(column) for column in ("rank", "code", "name", "score", *extra)),
            *(row["ratings"][key] for key in keys),
            *(row.get(column) for column in ("tied", "high_severity", "reason")),
        ]
        for row in [*result["rows"], *result["unranked"]]
    ]
    return _csv(lines)


def comparison_as_text(comparison: dict[str, Any], form: str) -> str:
    keys = comparison["methods"]
    lines = [["fused", "code", "name", *keys]]
    lines += [
        [row["fused_rank"] or "", row["code"], row["name"], *row["ranks"].values()]
        for row in comparison["rows"]
    ]
    if form == "csv":
        return _csv(lines)
    lines += [[""] * len(lines[0])]
    lines += [
        ["", "Spearman", key, *(figure(each) for each in comparison["spearman"][key].values())]
        for key in keys
    ]
    return "\n".join(_aligned([[printable(str(x))[:50] for x in line] for line in lines])) + "\n"


def _csv(lines: list[list[Any]]) -> str:
    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows([csv_cell(x) for x in line] for line in lines)
    return file.getvalue()


def _aligned(lines: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if position in (1, 2) else cell.rjust(width)
            for position, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in lines
    ]


def as_table(result: dict[str, Any], score_name: str) -> str:
    keys = [criterion["key"] for criterion in result["criteria"] if criterion["used"]]
    extra = _extra_columns(result)
    lines = [["Rank", "Code", "Failure mode", score_name, *map(str.title, extra), *keys, ""]]
    lines += [
        [
            f"{'=' if row['tied'] else ''}{row['rank']}",
            row["code"],
            printable(row["name"])[:50],
            f"{row['score']:.4g}" if abs(row["score"]) < 0.01 else figure(row["score"], 4),
            *(str(row[column]) for column in extra),
            *(figure(row["ratings"][key], 3) for key in keys),
            "high severity" if row["high_severity"] else "",
        ]
        for row in result["rows"]
    ]
    text = _aligned(lines)
    if result["unranked"]:
        text += ["", "Not ranked:"]
        text += [f"  {row['code']}: {printable(row['reason'])}" for row in result["unranked"]]
    return "\n".join(text) + "\n"


def printable(text: str) -> str:
    """On one line, and with no control character that a terminal would obey."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _extra_columns(result: dict[str, Any]) -> list[str]:
    return [
        key
        for key in ("priority", "certainty", "chain", "rank_low", "rank_high", "top_share")
        if result["rows"] and key in result["rows"][0]
    ]


def csv_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return plain(value)
    return defused(value) if isinstance(value, str) else value
