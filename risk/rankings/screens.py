"""What one page shows of a result. The first is kept, so that a long list opens at once."""

import math
from collections.abc import Mapping
from typing import Any

from django.core.paginator import Paginator

from methods.method import Method
from risk.rankings.charts import SeverityByOccurrence, pareto, spreads
from risk.rankings.models import FirstScreen, Ranking
from risk.rankings.services import as_shown, stored_result

Json = dict[str, Any]

ROWS_TO_A_PAGE = 100
MOST_STEP_ROWS = 200
MOST_CODES_TO_A_CELL = 20
# Raise it when `_screen` changes: a kept screen of another layout is passed over.
LAYOUT = 1


def screen_of(ranking: Ranking, query: Mapping[str, str]) -> Json:
    kept = None if query else FirstScreen.objects.filter(ranking=ranking, layout=LAYOUT).first()
    screen = kept.content if kept else _screen(stored_result(ranking), ranking.method, query)
    return screen | {"result": as_shown(ranking, screen["result"])}


def keep_first_screen(run_id: int, result: Json, **_signal: Any) -> None:
    if ranking := Ranking.objects.select_related("run").filter(run=run_id).first():
        content = _screen(result, ranking.method, {})
        FirstScreen.objects.create(ranking=ranking, layout=LAYOUT, content=content)


def codes_of(rows: list[Json]) -> set[str]:
    return {row.get("chain") or row["code"] for row in rows}


def _screen(result: Json, method: Method, query: Mapping[str, str]) -> Json:
    matrix, rows = SeverityByOccurrence(result), result["rows"]
    cell, only_severe = query.get("cell"), query.get("show") == "high-severity"
    shown, pages = {}, {}
    for table, key in (("rows", "page"), ("unranked", "unranked")):
        matching = [
            row
            for row in result[table]
            if (row["high_severity"] or not only_severe)
            and (not cell or matrix.key_of(matrix.place_of(row)) == cell)
        ]
        listed = Paginator(matching, ROWS_TO_A_PAGE).get_page(query.get(key))
        shown[table] = list(listed)
        pages[key] = {"table": table, "number": listed.number, "count": len(matching)}
    codes, own_codes = codes_of(shown["rows"]), {row["code"] for row in shown["rows"]}
    chart = matrix.chart()
    for each in chart["cells"] if chart else []:
        each |= {"count": len(each["codes"]), "codes": each["codes"][:MOST_CODES_TO_A_CELL]}
    return {
        "result": result | shown | {"steps": [_shown_step(x, codes) for x in result["steps"]]},
        "pages": pages,
        "row_count": len(rows),
        "unranked_count": len(result["unranked"]),
        "is_filtered": bool(cell or only_severe),
        "severe_count": sum(row["high_severity"] for row in rows),
        "score_decimals": _decimals_needed([row["score"] for row in rows]),
        "has_priority": any(row.get("priority") for row in rows),
        "has_certainty": any(row.get("certainty") for row in rows),
        "has_rpn": any(row.get("rpn") for row in rows),
        "spreads": {code: at for code, at in spreads(rows).items() if code in own_codes},
        "pareto": pareto(rows, method),
        "matrix": chart,
    }


def _shown_step(step: dict[str, Any], codes: set[str]) -> dict[str, Any]:
    """A table of chains shows those on this page; any other, its first rows."""
    if step.get("per_chain", True):
        return step | {"rows": [row for row in step["rows"] if row and row[0] in codes]}
    return step | {
        "rows": step["rows"][:MOST_STEP_ROWS],
        "more": len(step["rows"][MOST_STEP_ROWS:]),
    }


def _decimals_needed(scores: list[float]) -> int:
    """None for whole numbers, and enough to show four digits of the largest score."""
    largest = max(map(abs, scores), default=0)
    most = max(4, 3 - math.floor(math.log10(largest))) if largest > 1e-100 else 4
    return next(
        (n for n in range(most) if all(round(x, n) == round(x, most) for x in scores)), most
    )
