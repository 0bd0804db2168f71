"""Texts from the studies that a person may see, like the one that they are typing."""

from functools import reduce
from operator import or_
from typing import Any, Literal

from django.db.models import Count, Max, Q
from pydantic import Field

from risk.common.shapes import Label, Shape, parse
from risk.common.users import User
from risk.worksheet.models import Chain, FailureMode

MOST_SUGGESTIONS, MOST_WORDS = 8, 6


class Typed(Shape):
    field: Literal["failure_mode", "effect", "cause", "prevention", "detection"]
    q: Label = Field("", description="What has been typed so far")


def suggestions_for(user: User, query: Any) -> list[dict[str, Any]]:
    """The most used first."""
    given = parse(Typed, query)
    model, field = (FailureMode, "name") if given.field == "failure_mode" else (Chain, given.field)
    if len(given.q) < 2:
        return []
    seen = model.objects.filter(deletion=None, study__members__user=user, study__deleted_at=None)
    rows: Any = seen.exclude(**{field: given.q})
    for word in given.q.split()[:MOST_WORDS]:
        matches = (Q(**{f"{field}__icontains": each}) for each in _spellings(word))
        rows = rows.filter(reduce(or_, matches))
    counted = rows.values_list(field).annotate(uses=Count("pk"), source=Max("study__name"))
    best = counted.order_by("-uses", field)[:MOST_SUGGESTIONS]
    return [{"text": text, "uses": uses, "study": study} for text, uses, study in best]


def _spellings(word: str) -> set[str]:
    """SQLite knows the case of ASCII letters alone, and Turkish pairs i with İ and ı with I."""
    lower = word.replace("İ", "i").lower()
    turkish = word.replace("İ", "i").replace("I", "ı").lower()
    capitals = turkish.replace("i", "İ").upper()
    usual = {word, lower, lower.capitalize(), lower.upper()}
    return usual | {turkish, capitals, capitals[:1] + turkish[1:]}
