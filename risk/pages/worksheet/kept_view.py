"""How a member left their worksheet. It is theirs alone, so it is no change to the study."""

from typing import Annotated, Any

from pydantic import Field

from risk.common import limits
from risk.common.shapes import Code, Id, Shape, parse
from risk.studies.models import Member

# A search, or a cell of the map, is for the moment.
KEPT_KEYS = ("process", "show", "priority", "order", "sort", "view")


class KeptView(Shape):
    query: dict[str, str] = {}
    hidden: Annotated[list[Code], Field(max_length=200)] = []
    folded: Annotated[list[Id], Field(max_length=limits.PROCESSES)] = []
    # Whether the side panel is open, in a window that has room for it.
    panel: bool = True


def view_of(member: Member) -> KeptView:
    return KeptView.model_validate(member.worksheet_view)


def keep(member: Member, **parts: Any) -> KeptView:
    before = view_of(member)
    view = parse(KeptView, before.model_dump() | parts)
    if view != before:
        member.worksheet_view = view.model_dump()
        member.save(update_fields=["worksheet_view"])
    return view
