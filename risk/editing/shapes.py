from typing import Literal

from pydantic import Field

from risk.common.shapes import Code, Id, Shape, Text
from risk.judging.shapes import CellValue
from risk.scales.definitions import RatingValue
from risk.worksheet.shapes import RowKind


class TextCell(Shape):
    kind: Literal[RowKind, "effect", "characteristic", "plan_line"]
    id: Id = Field(description="Of a line of the control plan: its chain's")
    field: Code = Field(description="Of a custom column: `custom.` and its key")
    value: Text
    base: Text | None = Field(None, description="The text that you last saw")


class TypedRating(CellValue):
    base: RatingValue = Field(None, description="The typed rating that you last saw, or null")


class WorksheetEdit(Shape):
    cells: list[TextCell] = Field(default_factory=list)
    ratings: list[TypedRating] = Field(default_factory=list)
