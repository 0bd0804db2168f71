from datetime import date
from typing import Any

Json = dict[str, Any]


def sparse(**values: Any) -> Json:
    """Without the keys whose value is what an import assumes anyway."""
    return {
        key: value.isoformat() if isinstance(value, date) else value
        for key, value in values.items()
        if not (value is None or value is False or value in ("", [], {}))
    }
