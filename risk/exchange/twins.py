"""A row with no code is the chain that has the same step, mode, effects and cause."""

from collections import defaultdict, deque
from typing import Generic, TypeVar

from risk.common.folding import name_key
from risk.files.recognition.contents.records import ChainRecord

T = TypeVar("T")


def row_words(record: ChainRecord) -> list[str]:
    texts = [record.texts.get(name, "") for name in ("effect", "cause")]
    return [record.mode.process.name, record.mode.name, *texts]


class Twins(Generic[T]):
    """Each chain is given out once, so that two rows alike stay two chains."""

    def __init__(self, unnamed_process: str = "") -> None:
        self._free: dict[tuple[str, ...], deque[T]] = defaultdict(deque)
        self._unnamed = unnamed_process

    def add(self, chain: T, process: str, mode: str, effect: str, cause: str) -> None:
        self._free[self._key(process, mode, effect, cause)].append(chain)

    def take(self, record: ChainRecord) -> T | None:
        words = row_words(record)
        free = self._free.get(self._key(*words)) if any(words[1:]) else None
        return free.popleft() if free else None

    def _key(self, process: str, *texts: str) -> tuple[str, ...]:
        return tuple(map(name_key, (process or self._unnamed, *texts)))
