import re
from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from risk.common.shapes import Shape

# Generated clients take their class names from the tags.
RELEASED_TAGS = {"opinions": "judging", "scoring_sheets": "spreadsheets"}


class ErrorDetail(Shape):
    field: str
    code: str
    message: str


class Errors(Shape):
    errors: list[ErrorDetail]


def query_parameters(shape: type[Shape]) -> list[OpenApiParameter]:
    return [
        OpenApiParameter(name, schema, description=schema.get("description", ""))
        for name, schema in shape.model_json_schema()["properties"].items()
    ]


class Schema(AutoSchema):
    """Adds the error shape to every operation, and groups operations by their subject."""

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            errors: Any = Errors
            operation["responses"]["4XX"] = {
                "description": "400 bad input, 401 no valid token, 403 not your role, "
                "404 no such thing or not your study, 409 a clash with the present state, "
                "429 too many calls",
                "content": {
                    "application/json": {"schema": self.resolve_serializer(errors, "response").ref}
                },
            }
        return operation

    def get_operation_id(self) -> str:
        view = re.sub(r"(?<!^)(?=[A-Z])", "_", type(self.view).__name__).lower()
        return f"{self.method.lower()}_{view}"

    def get_tags(self) -> list[str]:
        subject = type(self.view).__module__.replace(".api", "").split(".")[1]
        return [RELEASED_TAGS.get(subject, subject)]
