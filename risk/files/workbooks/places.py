"""The processes of a study in reading order, each with a code that says where in the tree it is."""

from collections.abc import Iterator
from dataclasses import dataclass

from risk.document.shapes import DocumentProcess
from risk.document.snapshots import Snapshot


@dataclass(frozen=True, eq=False)
class Place:
    process: DocumentProcess
    # Such as P2.1.
    code: str
    parent: "Place | None"
    # Otherwise it is only on the way to the one process that a file is about.
    is_included: bool

    @property
    def path(self) -> list[DocumentProcess]:
        return [*(self.parent.path if self.parent else []), self.process]

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.path]

    @property
    def chain_codes(self) -> list[str]:
        modes = self.process.failure_modes if self.is_included else []
        return [chain.code for mode in modes for chain in mode.chains if not chain.deleted]


def places_in(snapshot: Snapshot, only: str = "") -> list[Place]:
    """With `only`, the process of that code, all below it, and those above it."""

    def below(processes: list[DocumentProcess], parent: Place | None) -> Iterator[Place]:
        for number, process in enumerate((x for x in processes if not x.deleted), start=1):
            code = f"{parent.code}.{number}" if parent else f"P{number}"
            is_included = not only or f"{code}.".startswith(f"{only}.")
            if is_included or only.startswith(f"{code}."):
                yield (place := Place(process, code, parent, is_included))
                yield from below(process.processes, place)

    return list(below(snapshot.document.processes, None))
