"""The roles that a user corrected, offered again for their next file with the same headings."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils import timezone

from risk.common.folding import name_key, squashed
from risk.common.users import User
from risk.exchange.models import SavedMapping
from risk.files.recognition.layout.columns import Column
from risk.files.recognition.layout.grid import Grid
from risk.files.recognition.layout.header import ROWS_SEARCHED
from risk.files.recognition.layout.layout import Layout, layout_of
from risk.files.recognition.reading import Reading
from risk.files.recognition.words.roles import ImportOptions

MOST_KEPT = 100


@dataclass(frozen=True)
class Offer:
    saved: SavedMapping
    roles: dict[Column, str]
    # Set if the headings are found only because they were seen before.
    header_row: int | None = None


def save_mapping(user: User, reading: Reading, mapping: dict[str, str]) -> None:
    layout = reading.layout
    if not layout or layout.is_own or not mapping:
        return
    by_heading = {squashed(name): role for name, role in mapping.items() if squashed(name)}
    letters = {column.letter for column in layout.columns}
    roles = {}
    for column, key in _keys(layout).items():
        role = mapping.get(f"{reading.sheet.name}!{column.letter}") or mapping.get(column.letter)
        # In a mapping, "D" is the fourth column, and not the one that is headed D.
        if not role and not (column.title in letters and column.title in mapping):
            role = by_heading.get(squashed(column.title))
        if role:
            roles[key] = role
    if not roles:
        return
    SavedMapping.objects.update_or_create(
        user=user,
        headings=_digest_of(layout),
        defaults={"roles": roles, "saved_at": timezone.now()},
    )
    own = SavedMapping.objects.filter(user=user)
    oldest = own.order_by("-saved_at", "-pk").values_list("pk", flat=True)[MOST_KEPT:]
    own.filter(pk__in=list(oldest)).delete()


def offer_for(user: User, reading: Reading) -> Offer | None:
    own = {each.headings: each for each in SavedMapping.objects.filter(user=user)}
    layout, header_row = reading.layout, None
    if not own or (layout and layout.is_own):
        return None
    if not layout or _digest_of(layout) not in own:
        grid = Grid(reading.sheet)
        rows = range(min(grid.height, ROWS_SEARCHED))
        header_row = next((x + 1 for x in rows if _digest(grid.own_texts(x).values()) in own), None)
        if header_row is None:
            return None
        layout = layout_of(reading.sheet, ImportOptions(header_row=header_row))
    if not layout or not (saved := own.get(_digest_of(layout))):
        return None
    roles = {
        column: saved.roles[key] for column, key in _keys(layout).items() if key in saved.roles
    }
    return Offer(saved, roles, header_row)


def forget_mapping(user: User, headings: str) -> None:
    SavedMapping.objects.filter(user=user, headings=squashed(headings)).delete()


def _keys(layout: Layout) -> dict[Column, str]:
    """Equal headings are told apart by their order, and a column with none by its neighbour."""
    keys, seen, heading, start = {}, Counter[str](), "", 0
    for column in layout.columns:
        if column.title:
            heading, start = name_key(column.title), column.index
            seen[heading] += 1
        keys[column] = _digest([f"{heading} {seen[heading]} {column.index - start}"])
    return keys


def _digest_of(layout: Layout) -> str:
    return _digest(column.title for column in layout.columns)


def _digest(headings: Iterable[str]) -> str:
    joined = "\n".join(sorted(filter(None, map(name_key, headings))))
    return hashlib.sha256(joined.encode(errors="replace")).hexdigest()
