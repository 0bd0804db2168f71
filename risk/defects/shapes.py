from typing import Annotated, Any, Literal, Self

from django.utils.translation import gettext as _
from pydantic import (
    BeforeValidator,
    Field,
    RootModel,
    ValidationInfo,
    field_validator,
    model_validator,
)

from risk.common.shapes import Code, Day, Label, Name, Shape, whole_number_as_text

Cost = Annotated[float, Field(ge=0, le=1e12)]


class Defect(Shape):
    external_id: Annotated[Name, BeforeValidator(whole_number_as_text)] = Field(
        description="Your own id. A record that is sent again replaces the first."
    )
    date: Day
    chain: Code
    produced: int = Field(ge=1, le=10**12)
    defective: int = Field(ge=0, le=10**12)
    caught: Literal["in-process", "incoming", "final", "first-customer", "end-customer"]
    scrap_labour: Cost = 0
    scrap_material: Cost = 0
    rework: Cost = 0

    @field_validator("defective")
    @classmethod
    def _within_the_lot(cls, defective: int, info: ValidationInfo) -> int:
        if defective > info.data.get("produced", defective):
            raise ValueError(_("More parts are defective than were produced."))
        return defective


class Defects(RootModel[list[Defect]]):
    pass


class Period(Shape):
    start: Day | None = Field(None, description="The first day; no limit if left out")
    end: Day | None = Field(None, description="The last day; no limit if left out")
    currency: Label = Field("", description="The costs' unit; it stays as it is if left out")

    @model_validator(mode="after")
    def _forward(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise ValueError(_("The period ends before it starts."))
        return self


class NewPeriod(Period):
    replace: bool = Field(False, description="Needed if the six criteria hold other measurements")


def defect_as_json(record: Any, code: str) -> dict[str, Any]:
    values = {name: getattr(record, name) for name in Defect.model_fields if name != "chain"}
    return values | {"chain": code, "date": record.date.isoformat()}
