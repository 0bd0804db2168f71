"""Keeps, in this process, what many requests in a row would work out alike."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from threading import Lock
from typing import Any, TypeVar

Value = TypeVar("Value")


@dataclass
class _Slot:
    lock: Any = field(default_factory=Lock)
    version: Hashable = None
    value: Any = None


@lru_cache(maxsize=32)
def _slot(_name: Hashable) -> _Slot:
    return _Slot()


def remembered(name: Hashable, version: Hashable, work_out: Callable[[], Value]) -> Value:
    """Read `version` before anything that `work_out` reads. The value is shared: leave it as is."""
    slot = _slot(name)
    with slot.lock:
        if slot.version != version:
            slot.value, slot.version = work_out(), version
        value: Value = slot.value
        return value
