"""What to fix first: the top of the list of record, with what is being done about each row."""

from dataclasses import dataclass
from typing import Any

from risk.actions.models import Action
from risk.actions.outcomes import by_chain
from risk.actions.services import actions_of
from risk.common.stated import is_stated
from risk.rankings.record import RecordList
from risk.rankings.screens import screen_of
from risk.ratings.reading import Line, lines_of
from risk.scales.criteria import Criteria
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN

ROWS_SHOWN = 5


@dataclass(frozen=True)
class FirstRow:
    rank: int
    score: float
    chain: Chain
    priority: str | None
    high_severity: bool
    # By the keys S, O and D, as far as the study rates them.
    ratings: dict[str, float | None]
    # Those that have not been dropped, the most urgent first.
    actions: list[Action]

    @property
    def is_justified(self) -> bool:
        return is_stated(self.chain.justification)


@dataclass(frozen=True)
class FirstRows:
    record: RecordList
    rows: list[FirstRow]
    ranked: int = 0
    unranked: int = 0
    warnings: int = 0
    # Whether the row after the last one shown has the same rank.
    cuts_a_tie: bool = False
    score_decimals: int = 0

    @property
    def rating_keys(self) -> list[str]:
        return [key for key in "SOD" if any(row.ratings.get(key) is not None for row in self.rows)]


def first_rows(record: RecordList) -> FirstRows:
    if record.shown is None:
        return FirstRows(record, [])
    study, screen = record.study, screen_of(record.shown, {})
    listed = screen["result"]["rows"]
    top = {row.get("chain") or row["code"]: row for row in listed[:ROWS_SHOWN]}
    chains = list(CHAIN.live(study).filter(code__in=top).select_related("failure_mode"))
    lines = {line.chain.code: line for line in lines_of(study, Criteria(study), chains)}
    kept = actions_of(study).filter(chain__in=chains).exclude(status=Action.Status.NOT_IMPLEMENTED)
    actions = by_chain(action for action in kept if is_stated(action.description))
    return FirstRows(
        record,
        [_row(row, lines[code], actions) for code, row in top.items() if code in lines],
        screen["row_count"],
        screen["unranked_count"],
        len(screen["result"]["warnings"]),
        len(listed) > ROWS_SHOWN and listed[ROWS_SHOWN]["rank"] == listed[ROWS_SHOWN - 1]["rank"],
        screen["score_decimals"],
    )


def _row(row: dict[str, Any], line: Line, actions: dict[int, list[Action]]) -> FirstRow:
    """A method may pool in its own way, so a priority comes with the ratings that gave it."""
    priority, values = row.get("priority"), row["ratings"]
    if not priority:
        priority, values = line.priority, {key: x.value for key, x in line.ratings.items()}
    ratings = {key: values[key] for key in "SOD" if key in values}
    own = actions.get(line.chain.pk, [])
    return FirstRow(
        row["rank"], row["score"], line.chain, priority, row["high_severity"], ratings, own
    )
