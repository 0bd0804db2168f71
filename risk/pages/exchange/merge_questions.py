"""What the preview asks about a returned export. The answers stay in its address."""

from collections.abc import Mapping
from typing import Any

from risk.exchange.import_reports import ImportReport

TAKE, SIDES = "take-", ("ours", "theirs")
# More answers than these would not fit into an address.
MOST_ASKED = 100


def merge_options_in(query: Mapping[str, str]) -> dict[str, Any]:
    """A page has no defaults: what is not answered is refused."""
    rows, rest = query.get("rows"), query.get("conflicts")
    is_answered = rows in ("match", "add")
    return {
        "conflicts": rest if rest in SIDES else "refuse",
        "choices": {
            name.removeprefix(TAKE): side
            for name, side in query.items()
            if name.startswith(TAKE) and side in SIDES
        },
        "rows": rows if is_answered else "match",
        "other_study": "accept" if is_answered else "refuse",
        "missing": "delete" if query.get("missing") == "delete" else "keep",
    }


def merge_questions(query: Mapping[str, str], report: ImportReport | None) -> dict[str, Any] | None:
    if report is None:
        return None
    if not (report.other_study or report.conflicts or report.missing_count):
        is_own = any(each.role == "process_code" for each in report.columns)
        is_unmarked = is_own and report.change_count and not report.merged
        return {"is_unmarked": True} if is_unmarked else None
    options, asked = merge_options_in(query), report.conflicts[:MOST_ASKED]
    own = {"rows", "conflicts", "missing", *(TAKE + each.id for each in asked)}
    return {
        "kept": [(name, value) for name, value in query.items() if name not in own],
        "rows": query.get("rows", ""),
        "rest": options["conflicts"],
        "missing": options["missing"],
        "unasked": report.conflict_count - len(asked),
        "conflicts": [
            {
                "conflict": each,
                "name": TAKE + each.id,
                "chosen": each.taken,
                **{side: each.shown(side) for side in ("base", *SIDES)},
            }
            for each in asked
        ],
    }
