"""One failure mode's net: all that it leads to, all that leads to it, and their severities."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from methods.core.types import Criterion
from risk.common.folding import name_key
from risk.common.queries import at_least
from risk.ratings.reading import Line, lines_of, severities_of
from risk.ratings.values import CellState
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.studies.moments import at_one_moment
from risk.worksheet.effects import effects_by_chain
from risk.worksheet.models import Chain, Effect, FailureMode, Process
from risk.worksheet.net import mode_links, reached_from
from risk.worksheet.structure import CHAIN, FAILURE_MODE, SEVERITY, Outline

Side = Literal["focus", "above", "below"]


@dataclass(eq=False)
class NetEffect:
    effect: Effect
    severity: CellState
    is_severe: bool


@dataclass(eq=False)
class NetChain:
    line: Line
    effects: list[NetEffect]
    work_element: Process | None

    @property
    def chain(self) -> Chain:
        return self.line.chain

    @property
    def severity(self) -> CellState:
        return self.line.ratings.get(SEVERITY, CellState())

    @property
    def source(self) -> NetEffect | None:
        """The effect that its severity is taken from."""
        return next((x for x in self.effects if x.effect.code == self.severity.taken_from), None)


@dataclass(eq=False)
class NetMode:
    mode: FailureMode
    side: Side
    chains: list[NetChain] = field(default_factory=list)
    # None while no chain has a severity.
    worst: NetChain | None = None
    # What a further cause of it has: all its effects, and of two with one text the worse.
    shared_effects: list[str] = field(default_factory=list)

    @property
    def effects(self) -> list[NetEffect]:
        return list(dict.fromkeys(effect for each in self.chains for effect in each.effects))

    @property
    def classes(self) -> list[str]:
        named = (each.chain.special_characteristic.strip() for each in self.chains)
        return list(dict.fromkeys(filter(None, named)))


@dataclass(eq=False)
class NetLink:
    """A whole link has both sides, and passes severity to each chain of the lower mode."""

    lower: NetMode
    higher: NetMode
    # The lower mode's effects that are the higher one.
    effects: list[NetEffect] = field(default_factory=list)
    # The higher mode's chains whose cause is the lower one.
    causes: list[NetChain] = field(default_factory=list)

    @property
    def not_reached(self) -> list[NetChain]:
        return [each for each in self.lower.chains if set(each.effects).isdisjoint(self.effects)]

    @property
    def is_whole(self) -> bool:
        return bool(self.causes) and not self.not_reached


class Net:
    """Its modes and links are in the worksheet's order. It takes the same queries at any size."""

    def __init__(self, study: Study, mode_id: int) -> None:
        self._criteria = Criteria(study)
        sides = _sides(FAILURE_MODE.get(study, mode_id).code, mode_links(study))
        outline = Outline(study)
        stored = outline.in_order(at_least(CHAIN.live(study), "failure_mode__code", sides))
        chains = [chain for chain in stored if chain.failure_mode.code in sides]
        by_chain = effects_by_chain(study, [chain.pk for chain in chains])
        effects = {effect.pk: effect for chain in chains for effect in by_chain[chain.pk]}
        states = severities_of(study, list(effects.values()))
        rated = {
            pk: NetEffect(x, states[pk], self._is_severe(states[pk])) for pk, x in effects.items()
        }
        self.effects = sorted(rated.values(), key=lambda each: self.mildness(each.severity))
        self.chains = [
            NetChain(
                line,
                [rated[effect.pk] for effect in by_chain[line.chain.pk]],
                outline.by_id.get(line.chain.work_element_id or 0),
            )
            for line in lines_of(study, self._criteria, chains)
        ]
        self.by_id = self._modes(sides)
        self.modes, self.focus = list(self.by_id.values()), self.by_id[mode_id]
        self.links = self._links()

    def mildness(self, severity: CellState) -> float:
        """To sort by, worst first."""
        return math.inf if severity.value is None else -self._scale.sign * severity.value

    @cached_property
    def _scale(self) -> Criterion:
        """Only for a study that has a severity."""
        return Criterion.from_json(
            next(x for x in self._criteria.facts if x.key == SEVERITY).frozen()
        )

    def _is_severe(self, severity: CellState) -> bool:
        return severity.value is not None and bool(
            self._scale.in_top_fifth(np.array(severity.value))
        )

    def _modes(self, sides: dict[str, Side]) -> dict[int, NetMode]:
        modes: dict[int, NetMode] = {}
        for each in self.chains:
            mode = each.chain.failure_mode
            modes.setdefault(mode.pk, NetMode(mode, sides[mode.code])).chains.append(each)
        # Of two chains that are as bad, it is the one that the rule passes down.
        passed = {each.severity.taken_from for each in self.effects}
        for node in modes.values():
            node.worst = min(
                (each for each in node.chains if each.severity.value is not None),
                key=lambda each: (self.mildness(each.severity), each.chain.code not in passed),
                default=None,
            )
            worse: dict[str, NetEffect] = {}
            for effect in node.effects:
                other = worse.setdefault(key := name_key(effect.effect.text), effect)
                worse[key] = min(other, effect, key=lambda each: self.mildness(each.severity))
            node.shared_effects = [each.effect.code for each in worse.values()]
        return modes

    def _links(self) -> list[NetLink]:
        effects, causes = defaultdict(list), defaultdict(list)
        for node in self.modes:
            for effect in node.effects:
                if higher := self.by_id.get(effect.effect.failure_mode_id or 0):
                    effects[node, higher].append(effect)
            for each in node.chains:
                if lower := self.by_id.get(each.chain.caused_by_id or 0):
                    causes[lower, node].append(each)
        return [NetLink(*pair, effects[pair], causes[pair]) for pair in effects | causes]


def net_of(study: Study, mode_id: int) -> Net:
    with at_one_moment(study.pk) as now:
        return Net(now, mode_id)


def _sides(code: str, links: set[tuple[str, str]]) -> dict[str, Side]:
    sides: dict[str, Side] = {code: "focus"}
    sides |= dict.fromkeys(reached_from(code, links), "above")
    sides |= dict.fromkeys(reached_from(code, (link[::-1] for link in links)), "below")
    return sides
