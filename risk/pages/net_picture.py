"""A net as two trees that grow from its focus: effects to one side, and causes to the other.

A mode that is met again is named but not followed, so no two lines cross at any size.
"""

from collections import defaultdict, deque
from dataclasses import dataclass, field

from risk.ratings.failure_net import Net, NetChain, NetEffect, NetLink, NetMode
from risk.ratings.values import CellState

# Beyond this, a mode's own net carries on.
MOST_LEVELS = 12


@dataclass(eq=False)
class Box:
    """A mode with the link that leads to it, an effect, or a cause."""

    mode: NetMode | None = None
    link: NetLink | None = None
    effect: NetEffect | None = None
    cause: NetChain | None = None
    # For an effect that not all chains of its mode have: those that do.
    only_in: list[NetChain] = field(default_factory=list)
    # Whether the focus has its severity by way of this box.
    passes_severity: bool = False
    is_repeat: bool = False
    is_cut_off: bool = False
    branches: list["Box"] = field(default_factory=list)

    @property
    def severity(self) -> CellState:
        rated = self.effect or self.cause or (self.mode and self.mode.worst)
        return rated.severity if rated else CellState()

    @property
    def levels(self) -> int:
        return 1 + max((branch.levels for branch in self.branches), default=0)

    @property
    def rows(self) -> int:
        return sum(branch.rows for branch in self.branches) or 1


class Picture:
    def __init__(self, net: Net) -> None:
        self._net = net
        self._above: dict[NetMode, list[NetLink]] = defaultdict(list)
        self._below: dict[NetMode, list[NetLink]] = defaultdict(list)
        for link in net.links:
            self._above[link.lower].append(link)
            self._below[link.higher].append(link)
        self.focus = Box(net.focus)
        # Where a severity comes from one of these, its code is enough.
        self.drawn_effects: set[NetEffect] = set()
        upward, downward = self._tree(upward=True), self._tree(upward=False)
        self.effects, self.causes = upward.branches, downward.branches
        # A side with nothing on it says so, in a column of its own.
        self.columns = max(upward.levels, 2) + downward.levels - 1
        self.rows = max(upward.rows, downward.rows)

    def _tree(self, *, upward: bool) -> Box:
        root, met = Box(self._net.focus, passes_severity=upward), set()
        # Level by level, so that a mode is followed where it is nearest to the focus.
        waiting = deque([(root, 0)])
        while waiting:
            box, level = waiting.popleft()
            self.drawn_effects.update(box.link.effects if box.link else filter(None, [box.effect]))
            if box.mode is None:
                continue
            box.is_repeat = box.mode in met
            box.is_cut_off = level == MOST_LEVELS and not box.is_repeat
            met.add(box.mode)
            if not (box.is_repeat or box.is_cut_off):
                box.branches = (
                    self._effects_of(box.mode, box.passes_severity)
                    if upward
                    else self._causes_of(box.mode)
                )
                waiting += [(branch, level + 1) for branch in box.branches]
        return root

    def _effects_of(self, mode: NetMode, passes_severity: bool) -> list[Box]:
        source = mode.worst.source if mode.worst and passes_severity else None
        boxes = [
            Box(link.higher, link, passes_severity=source in link.effects)
            for link in self._above[mode]
        ]
        for effect in mode.effects:
            if effect.effect.higher_mode is None:
                chains = [each for each in mode.chains if effect in each.effects]
                only_in = chains if len(chains) < len(mode.chains) else []
                boxes.append(Box(effect=effect, only_in=only_in, passes_severity=effect is source))
        return sorted(boxes, key=lambda x: (self._net.mildness(x.severity), not x.passes_severity))

    def _causes_of(self, mode: NetMode) -> list[Box]:
        """In the order of its chains, and then the modes that no chain names."""
        links = self._below[mode]
        link_of = {cause: link for link in links for cause in link.causes}
        shown = dict.fromkeys([*(link_of.get(each, each) for each in mode.chains), *links])
        return [Box(x.lower, x) if isinstance(x, NetLink) else Box(cause=x) for x in shown]
