"""Which chains and effects a piece of evidence is about, with all that passes severity to them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from methods.core.inputs import ItemInput
from risk.common.queries import at_least
from risk.ratings.evidence import Link, effect_item
from risk.ratings.rewording import RATED_FIELDS, Wording
from risk.studies.models import Study
from risk.worksheet.effects import live_effects
from risk.worksheet.models import Effect, EffectLink, SubjectIds
from risk.worksheet.structure import CHAIN

# From the fifth on, in the order of RATED_FIELDS.
CHAIN_COLUMNS = (
    *("pk", "code", "failure_mode__process__name", "earlier_texts"),
    *("failure_mode__name", "failure_mode__code", "effect", "cause", "prevention", "detection"),
)


class Gathering:
    """`chains` are rows of CHAIN_COLUMNS. They come first among the items, in their order."""

    def __init__(
        self, study: Study, chains: Sequence[Sequence[Any]], effect_ids: Collection[int] = ()
    ) -> None:
        self.study = study
        self.items: list[ItemInput] = []
        self.item_of: dict[SubjectIds, int] = {}
        self.wordings: dict[int, Wording] = {}
        self.above: dict[int, list[Link]] = {}
        chain_ids = self._add_chains(chains)
        # Until the first turn, no effect has a severity.
        while study.turn and (chain_ids or effect_ids):
            chain_ids, effect_ids = self._add_higher(self._add_effects(chain_ids, effect_ids)), ()

    @property
    def effects(self) -> frozenset[int]:
        return frozenset(item for (_chain, effect), item in self.item_of.items() if effect)

    def _add_chains(self, rows: Sequence[Sequence[Any]]) -> set[int]:
        for pk, code, process, earlier, *texts in rows:
            name, mode, effect, cause, *_controls = texts
            self.item_of[pk, None] = item = len(self.items)
            self.items.append(
                ItemInput(
                    code=code, name=name, group=mode, process=process, effect=effect, cause=cause
                )
            )
            if earlier:
                self.wordings[item] = Wording(earlier, dict(zip(RATED_FIELDS, texts, strict=True)))
        return {row[0] for row in rows}

    def _add_effects(self, chain_ids: set[int], effect_ids: Collection[int]) -> list[Effect]:
        stored = at_least(EffectLink.objects.filter(effect__study=self.study), "chain", chain_ids)
        links = [x for x in stored.values_list("chain", "effect", "turn") if x[0] in chain_ids]
        wanted = {x for x in (*effect_ids, *(y[1] for y in links)) if (None, x) not in self.item_of}
        effects = [x for x in at_least(live_effects(self.study), "pk", wanted) if x.pk in wanted]
        for effect in effects:
            self.item_of[effect.ids] = item = len(self.items)
            self.items.append(effect_item(effect.code, effect.text))
            if effect.earlier_texts:
                self.wordings[item] = Wording(effect.earlier_texts, {"effect": effect.text})
        for chain, effect_id, turn in links:
            # Reads take no lock, so it may have been merged in between.
            if (item := self.item_of.get((None, effect_id), -1)) >= 0:
                self.above.setdefault(self.item_of[chain, None], []).append(Link(item, turn))
        return effects

    def _add_higher(self, effects: list[Effect]) -> set[int]:
        """The chains of the modes that these effects are. Returns the ids of the new ones."""
        modes = {effect: mode for effect in effects if (mode := effect.higher_mode)}
        codes, by_mode = {mode.code for mode in modes.values()}, defaultdict(list)
        stored = at_least(CHAIN.live(self.study), "failure_mode__code", codes).order_by("pk")
        rows = [row for row in stored.values_list(*CHAIN_COLUMNS) if row[5] in codes]
        added = self._add_chains([row for row in rows if (row[0], None) not in self.item_of])
        for row in rows:
            by_mode[row[5]].append(self.item_of[row[0], None])
        for effect, mode in modes.items():
            self.above[self.item_of[effect.ids]] = [
                Link(x, effect.turn) for x in by_mode[mode.code]
            ]
        return added
