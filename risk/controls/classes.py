"""The special classes of a ranking's rows. A ranking holds none, so they are read when shown."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from risk.common.stated import is_stated
from risk.studies.models import Study
from risk.worksheet.structure import CHAIN


class Classes:
    COLUMNS = ("code", "failure_mode__code", "special_characteristic")

    def __init__(self, chains: Iterable[tuple[str, str, str]]) -> None:
        """Each is a chain's code, its failure mode's code, and its class."""
        self.by_chain: dict[str, str] = {}
        self._of_modes: dict[str, list[str]] = defaultdict(list)
        for code, mode, special in chains:
            if is_stated(special):
                self.by_chain[code] = special
                self._of_modes[mode].append(special)

    def of(self, row: Mapping[str, Any]) -> str:
        """A row that stands for a failure mode has the classes of all its chains."""
        if row.get("chain"):
            return ", ".join(dict.fromkeys(self._of_modes.get(row["code"], [])))
        return self.by_chain.get(row["code"], "")

    def in_result(self, result: dict[str, Any]) -> dict[str, Any]:
        return result | {
            table: [row | {"special_characteristic": self.of(row)} for row in result[table]]
            for table in ("rows", "unranked")
        }


def classes_in(study: Study) -> Classes:
    classed = CHAIN.live(study).exclude(special_characteristic="").order_by("pk")
    return Classes(classed.values_list(*Classes.COLUMNS))


def classes_in_document(document: Mapping[str, Any]) -> Classes:
    """Of one that has been checked, such as a revision's."""

    def rows(parent: Mapping[str, Any]) -> Iterator[tuple[str, str, str]]:
        for process in parent.get("processes", []):
            yield from rows(process)
            for mode in process.get("failure_modes", []):
                for chain in (each for each in mode["chains"] if not each.get("deleted")):
                    yield (
                        chain["code"],
                        mode.get("code", ""),
                        chain.get("special_characteristic", ""),
                    )

    return Classes(rows(document))
