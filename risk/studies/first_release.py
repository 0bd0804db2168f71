"""What the first release stored only as words, worked out from those words.

Its migration and the reader of its documents share this, so it must not change.
"""

from collections.abc import Iterable, Iterator
from typing import Any

CELL_ENTRIES = ("judgement.", "rating.", "agreed_rating.", "measurement.")
ACCEPTED_REASON = "Undisputed: the median of "


def was_accepted(reason: Any) -> bool:
    return isinstance(reason, str) and reason.startswith(ACCEPTED_REASON)


def positions_naming_experts(warnings: list[str]) -> list[int]:
    return [i for i, text in enumerate(warnings) if text.startswith("FUCOM overturns")]


def add_keys(newest_first: Iterable[tuple[Any, str]], keys: dict[str, str]) -> Iterator[Any]:
    """Fills in history entries, each given with its chain's code. Yields those that it changed.

    `keys` are today's criteria by name. Going back in time undoes their renaming.
    """
    keys = {"Severity": "S"} | keys
    for entry, code in newest_first:
        names = entry.before.get("name"), entry.after.get("name")
        if entry.action == "criterion.edited" and isinstance(names[1], str) and names[1] in keys:
            keys[str(names[0])] = keys.pop(names[1])
        elif entry.action == "criterion.removed":
            keys[entry.subject] = str(entry.before.get("key", ""))[:40]
        elif entry.action.startswith(CELL_ENTRIES) and not entry.criterion:
            entry.criterion = keys.get(entry.subject.removeprefix(f"{code}, "), "")
            for side in (
                () if entry.action.startswith("judgement.") else (entry.before, entry.after)
            ):
                side |= {"accepted": True} if was_accepted(side.get("reason")) else {}
            yield entry
