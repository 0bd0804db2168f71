"""How many chains lie in each cell of the map of severity by occurrence."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from risk.common.numbers import plain
from risk.ratings.reading import risks_of
from risk.ratings.risk_map import Place, map_axes, place_key, places_on_map
from risk.scales.criteria import Criteria
from risk.studies.editions import cached_by_edition
from risk.studies.models import Study


@dataclass(frozen=True)
class MapCell:
    key: str
    severity: float
    occurrence: float
    chains: int
    high: int
    medium: int
    low: int
    high_severity: int

    @property
    def undecided(self) -> int:
        return self.chains - self.high - self.medium - self.low

    @property
    def priority(self) -> str:
        """The highest in it. One that lacks a rating might be high, so it outranks a low one."""
        return "H" if self.high else "M" if self.medium else "" if self.undecided else "L"


@dataclass(frozen=True)
class RiskMap:
    # Both run from the safest level to the riskiest.
    severities: list[float]
    occurrences: list[float]
    # Only those that hold a chain.
    cells: list[MapCell]
    # The chains that lack one of the two ratings.
    unplaced: int

    @property
    def has_priorities(self) -> bool:
        return any(cell.undecided < cell.chains for cell in self.cells)

    def rows(self) -> list[tuple[float, list[MapCell | None]]]:
        at = {(cell.severity, cell.occurrence): cell for cell in self.cells}
        return [(s, [at.get((s, o)) for o in self.occurrences]) for s in self.severities[::-1]]


def risk_map_of(study: Study) -> RiskMap | None:
    """None until a chain has both ratings."""
    return cached_by_edition(study, "risk-map", lambda: _counted(study))


def _counted(study: Study) -> RiskMap | None:
    criteria = Criteria(study)
    if not (places := places_on_map(study, criteria)):
        return None
    counts: dict[Place, Counter[str]] = defaultdict(Counter)
    for pk, priority, is_severe in risks_of(study).values_list(
        "chain", "priority", "high_severity"
    ):
        if pk in places:
            counts[places[pk]].update(["all", priority, "severe" if is_severe else "mild"])
    cells = [
        MapCell(
            place_key((s, o)), plain(s), plain(o), x["all"], x["H"], x["M"], x["L"], x["severe"]
        )
        for (s, o), x in sorted(counts.items(), reverse=True)
    ]
    severities, occurrences = (
        sorted(map(plain, axis.values.tolist()), reverse=axis.sign < 0)
        for axis in map_axes(criteria)
    )
    unplaced = study.chains.filter(deletion=None).count() - len(places)
    return RiskMap(severities, occurrences, cells, unplaced)
