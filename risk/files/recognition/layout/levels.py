"""Columns of structure that their headings alone do not place: components, devices, groups."""

from itertools import groupby, pairwise

from django.utils.translation import gettext as _

from risk.common.written_values import looks_like_day
from risk.files.recognition.layout.columns import Column
from risk.files.recognition.words.heading_words import known_share
from risk.files.recognition.words.roles import FUNCTION_ROLES, Doubts

LEVELS = tuple(FUNCTION_ROLES)
OF_LEVELS = frozenset({"process", "step", "item", "element", "device"})


def add_levels(columns: list[Column], mapped: set[Column], doubts: Doubts) -> None:
    """Without its component, a worn hook and a worn belt would be one failure mode."""
    mode = next((c for c in columns if c.role == "failure_mode"), None)
    placed = [c for c in columns if c.role in LEVELS]
    if mode is None:
        return
    free = [c for c in columns if not c.role and c.sample and not c.is_numeric]
    ahead = [c for c in free if c.index < mode.index]
    beside = {column.index + side for column in placed for side in (-1, 1)}
    further = [c for c in free if (c in ahead or c.index in beside) and _names_a_level(c, placed)]
    if not further and not placed and not any(c.role == "function" for c in columns):
        further = [c for c in free if _names_a_level(c, [])][:1] or [*filter(_groups, ahead)][:1]
    further = further[: len(LEVELS) - len(placed)]
    levels = _from_the_top([*placed, *further])
    roles = _roles(levels)
    if not further or any(c in mapped and c.role != roles[c] for c in placed):
        return
    for column in levels:
        column.role = roles[column]
    for column in [c for c in columns if c.role in FUNCTION_ROLES.values() and c not in mapped]:
        if left := [c for c in levels if c.index < column.index]:
            column.role = FUNCTION_ROLES[max(left, key=lambda c: c.index).role]
    for column in [c for c in further if not c.concepts]:
        message = _("The heading “%s” is unknown. It groups the rows, so it names their process.")
        doubts.add(column.letter, "mapping", message % column.title[:60])


def _names_a_level(column: Column, placed: list[Column]) -> bool:
    concepts = column.concepts
    if not concepts & OF_LEVELS or concepts - OF_LEVELS - {"name"}:
        return False
    # "Process description" and "Part supplier" only say more about a level, unless they part it.
    is_plain = "name" not in concepts and known_share(column.title) == 1
    return is_plain or all(_runs(column) > _runs(each) for each in placed)


def _groups(column: Column) -> bool:
    """Each of its texts holds for one run of rows, as a step's name does."""
    texts = [*column.sample.values()]
    is_named = column.title and not column.concepts and not any(map(looks_like_day, texts))
    span = max(column.sample) - min(column.sample) + 1
    return bool(is_named) and 1 < _runs(column) == len(set(texts)) < span


def _runs(column: Column) -> int:
    return len(list(groupby(column.sample.values())))


def _from_the_top(levels: list[Column]) -> list[Column]:
    """From left to right, unless the coarser stand on the right."""
    levels = sorted(levels, key=lambda column: column.index)
    return sorted(levels, key=_runs) if all(c.sample for c in levels) else levels


def _roles(levels: list[Column]) -> dict[Column, str]:
    stays = any(a.role == "process" and "item" not in a.concepts for a, _b in pairwise(levels))
    first = 1 if len(levels) == 1 or (len(levels) == 2 and stays) else 0
    return dict(zip(levels, LEVELS[first:], strict=False))
