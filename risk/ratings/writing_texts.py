"""The part of the writer that edits what ratings are about: texts, and the links of effects."""

from collections.abc import Iterable, Sequence

from django.db.models import Case, F, QuerySet, When

from risk.common.folding import name_key
from risk.common.queries import at_least, in_batches
from risk.common.shapes import parse
from risk.common.stated import is_stated
from risk.judging.counts import any_on_effect, effects_with_answers
from risk.ratings.models import AgreedRating, StandingValue
from risk.ratings.reading import lines_of, severities_of
from risk.ratings.rewording import RATED_FIELDS
from risk.ratings.typos import says_the_same
from risk.ratings.values import CellState
from risk.scales.criteria import Criteria
from risk.studies.changes import Change
from risk.worksheet.effects import effects_by_chain, live_effects, relink
from risk.worksheet.functions import follow_texts
from risk.worksheet.models import Chain, Effect, FailureMode, Process, SubjectIds
from risk.worksheet.net import mode_links, require_no_loop
from risk.worksheet.shapes import ChainText
from risk.worksheet.structure import SEVERITY, AnyRow, kind_of, label_of
from risk.worksheet.text_lines import lines_in


class TextWriter:
    def __init__(self, change: Change) -> None:
        self.change, self.study = change, change.study
        self._touched: set[SubjectIds] = set()
        self._reworded: set[SubjectIds] = set()
        self._to_link: dict[Chain, Sequence[Effect]] = {}
        # For chains whose effects were typed over: the version of their texts before.
        self._edited_at: dict[Chain, int] = {}
        self._relinked: set[int] = set()
        self._to_remove: list[Effect] = []
        self._may_loop = False

    def next_turn(self, *, starts: bool = False) -> int:
        """0 until something `starts` the passing down of severity."""
        self.study.turn += bool(self.study.turn or starts)
        return self.study.turn

    def edit(self, row: AnyRow, texts: dict[str, str], *, mends_effects: bool = True) -> bool:
        """Saves texts of any row, and notes those that ratings were given to.

        Without `mends_effects`, the lines are meant exactly: no typo is seen, no severity kept.
        """
        before = {field: old for field in texts if (old := getattr(row, field)) != texts[field]}
        if not self.change.update(row, texts, f"{kind_of(row).name}.edited", label_of(row)):
            return False
        if isinstance(row, Process):
            follow_texts(row)
        elif isinstance(row, FailureMode):
            self.note_replaced(row.chains.all(), before)
            self._follow_name(row, before["name"])
        else:
            version = row.text_version
            self.note_replaced(Chain.objects.filter(pk=row.pk), before)
            row.refresh_from_db(fields=["earlier_texts"])
            if "effect" in before:
                self.link_effects(row)
                if mends_effects:
                    self._edited_at.setdefault(row, version)
                    self._mend_typos(row, before["effect"])
        return True

    def note_replaced(self, chains: QuerySet[Chain], texts: dict[str, str]) -> None:
        if texts.keys().isdisjoint(RATED_FIELDS):
            return
        rated = {x: texts[x] for x in RATED_FIELDS if texts.get(x, "").strip()}
        for pk, earlier in chains.values_list("pk", "earlier_texts"):
            if rated:
                Chain.objects.filter(pk=pk).update(earlier_texts=[*earlier, rated])
            # Filling a blank marks nothing, but may bring back the text that was rated.
            if rated or earlier:
                self._reworded.add((pk, None))

    def link_effects(self, chain: Chain, effects: Sequence[Effect] = ()) -> None:
        """Gives it the effects of its lines: these, where two have the same text."""
        # Removed first, so that the key too is the newest object of that chain.
        earlier = self._to_link.pop(chain, ())
        self._to_link[chain] = effects or earlier

    def reword(self, effect: Effect, text: str) -> None:
        """In every chain that has it."""
        old = effect.text
        if not self.change.update(
            effect, {"text": text}, "effect.edited", effect.code, chain=effect
        ):
            return
        effect.earlier_texts = [*effect.earlier_texts, {"effect": old}]
        effect.save(update_fields=["earlier_texts"])
        self.touch_subjects([effect.ids])
        reworded = []
        for chain in Chain.objects.filter(effect_links__effect=effect).order_by("pk"):
            lines = [text if name_key(x) == name_key(old) else x for x in chain.effect.splitlines()]
            before, after = {"effect": chain.effect}, {"effect": "\n".join(lines)}
            if after != before:
                chain.effect = parse(ChainText, after).effect
                chain.earlier_texts = [*chain.earlier_texts, before]
                self.change.record("chain.edited", chain.code, before, after, chain=chain)
                reworded.append(chain)
                if chain in self._to_link:
                    self.link_effects(chain)
        Chain.objects.bulk_update(reworded, ["effect", "earlier_texts"], batch_size=100)
        self._reworded.update(chain.ids for chain in reworded)
        self.change.passed_down_to.update(chain.pk for chain in reworded)

    def make_mode(self, effect: Effect, mode: FailureMode | None) -> None:
        linked = {"failure_mode": mode}
        if self.change.update(effect, linked, "effect.edited", effect.code, chain=effect):
            effect.turn = self.next_turn(starts=True)
            effect.save(update_fields=["turn"])
            self.touch_subjects([effect.ids])
            self._may_loop = True

    def remove_effect(self, effect: Effect) -> None:
        """Once this writer has taken it off its chains."""
        self._to_remove.append(effect)

    def touch(self, chain_ids: Iterable[int] | None = None) -> None:
        """Something else that the rule reads has changed, for these chains or for all."""
        if chain_ids is None:
            chain_ids = self.study.chains.values_list("pk", flat=True)
            self._touch_effects(self.study.effects.all())
        self.touch_subjects((pk, None) for pk in chain_ids)

    def touch_subjects(self, ids: Iterable[SubjectIds]) -> None:
        self._touched.update(ids)
        self.change.outdates_rankings = True

    def touch_net(self) -> None:
        """Chains have come, gone or moved, so a higher mode may have another severity."""
        self._touch_effects(self.study.effects.exclude(failure_mode=None))
        self._may_loop = True

    def _touch_effects(self, effects: QuerySet[Effect]) -> None:
        if self.study.turn:
            self._touched.update((None, pk) for pk in effects.values_list("pk", flat=True))

    def _follow_name(self, mode: FailureMode, old: str) -> None:
        """Effects and causes that are this mode, and went by its name, still do."""
        name, key = " ".join(mode.name.split()), name_key(old)
        if not is_stated(name):
            return
        for effect in live_effects(self.study).filter(failure_mode=mode):
            if name_key(effect.text) == key and not self._would_clash(effect, name):
                self.reword(effect, name)
        for chain in Chain.objects.filter(caused_by=mode):
            if name_key(chain.cause) == key:
                self.edit(chain, {"cause": mode.name})
                self.change.passed_down_to.add(chain.pk)

    def _would_clash(self, effect: Effect, text: str) -> bool:
        others = live_effects(self.study).exclude(pk=effect.pk).values_list("text", flat=True)
        return name_key(text) in map(name_key, others)

    def _mend_typos(self, chain: Chain, old_text: str) -> None:
        """A mended line is still its effect, and so the effect is mended.

        Where effects have no severities, other chains that have it are left as they are.
        """
        old, lines = lines_in(old_text), lines_in(chain.effect)
        new = [line for key, line in lines.items() if key not in old]
        is_one_for_one = len(new) == 1 == len(old.keys() - lines.keys())
        for effect in effects_by_chain(self.study, [chain.pk])[chain.pk]:
            key = name_key(effect.text)
            line = lines.get(key) or next((x for x in new if says_the_same(effect.text, x)), None)
            if line is None and is_one_for_one and self._would_orphan_answers(effect, chain):
                line = new[0]
            if line is None or line == effect.text or line == old.get(key):
                continue
            is_shared = effect.links.exclude(chain=chain).exists()
            keeps_severity = key not in lines and (
                self.study.turn or effects_with_answers([effect.pk])
            )
            if (keeps_severity or not is_shared) and not self._would_clash(effect, line):
                self.reword(effect, line)

    def _would_orphan_answers(self, effect: Effect, chain: Chain) -> bool:
        """Experts are rating it, and no other chain has it. Their answers will be to review."""
        return (
            any_on_effect(effect, still_blind=True)
            and not effect.links.exclude(chain=chain).exists()
        )

    def _worst_first(self) -> list[int]:
        rated = StandingValue.objects.filter(effect__study=self.study, value__isnull=False)
        risk = Case(When(criterion__riskier="lower", then=F("value")), default=-F("value"))
        return (
            list(rated.order_by(risk, "effect").values_list("effect", flat=True))
            if self.study.turn
            else []
        )

    def _save_links(self) -> dict[Chain, tuple[CellState, int]]:
        """Returns the chains whose worst effect was typed over with none that has a severity:
        each with its severity and its text version from before."""
        changes = {}
        if self._to_link:
            changes = relink(self.study, self._to_link, self.next_turn, self._worst_first())
        at_stake = self._at_stake(changes) if self.study.turn and changes else {}
        if self.study.turn and changes:
            self._relinked, self._may_loop = set(changes), True
            self.touch(changes)
        self._remove_effects({pk for _got, lost in changes.values() for pk in lost})
        if self._may_loop:
            require_no_loop(mode_links(self.study))
        return at_stake

    def _at_stake(
        self, changes: dict[int, tuple[set[int], set[int]]]
    ) -> dict[Chain, tuple[CellState, int]]:
        chains = [chain for chain in self._edited_at if chain.pk in changes]
        own = effects_by_chain(self.study, [chain.pk for chain in chains])
        ids = {
            pk for chain in chains for pk in (*changes[chain.pk][1], *(x.pk for x in own[chain.pk]))
        }
        effects = list(at_least(self.study.effects.all(), "pk", ids))
        states, codes = severities_of(self.study, effects), {x.pk: x.code for x in effects}
        at_stake = {}
        for line in lines_of(self.study, Criteria(self.study), chains) if chains else []:
            (got, lost), was = changes[line.chain.pk], line.ratings.get(SEVERITY, CellState())
            unrated = {x.pk for x in own[line.chain.pk] if states[x.pk].value is None}
            # Taking one effect off and leaving the rated others is a decision, not a slip.
            if was.taken_from in map(codes.get, lost) and (
                got & unrated or len(unrated) == len(own[line.chain.pk])
            ):
                at_stake[line.chain] = (was, self._edited_at[line.chain])
        return at_stake

    def _remove_effects(self, dropped: set[int]) -> None:
        """With those that were only ever a line which has been typed over."""
        ids = [effect.pk for effect in self._to_remove]
        for batch in in_batches(dropped):
            unused = self.study.effects.filter(
                pk__in=batch, links=None, level="", failure_mode=None
            )
            rated = AgreedRating.objects.filter(effect__in=batch).values("effect")
            plain = set(unused.exclude(pk__in=rated).values_list("pk", flat=True))
            ids += plain - effects_with_answers(plain)
        for batch in in_batches(ids):
            self.study.effects.filter(pk__in=batch).update(removed=True, failure_mode=None)
        self._touched.update(effect.ids for effect in self._to_remove)
