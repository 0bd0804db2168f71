"""What the AIAG & VDA form says beyond texts, into a study: functions, work elements, effects."""

from collections import defaultdict
from typing import Any

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.folding import name_key
from risk.editing.chain_links import set_effects
from risk.files.recognition.contents.function_cells import function_texts, with_functions
from risk.files.recognition.contents.records import (
    ChainRecord,
    EffectRecord,
    FunctionRecord,
    ProcessRecord,
    middle,
)
from risk.ratings.reading import severities_of
from risk.ratings.writing import Writer
from risk.studies.changes import Change
from risk.worksheet.effects import effect_codes, effects_by_chain, live_effects
from risk.worksheet.functions import live_functions
from risk.worksheet.links import WORK_ELEMENT_LEVELS, set_links
from risk.worksheet.models import Chain, Effect, EffectLink, Process

Pairs = list[tuple[ChainRecord, Chain]]


def update_tree(writer: Writer, processes: dict[ProcessRecord, Process], pairs: Pairs) -> None:
    """A blank takes no function, level or link away."""
    _update_processes(writer, processes, {chain.work_element_id for _record, chain in pairs})
    _update_links(writer.change, processes, pairs)


def _update_processes(
    writer: Writer, processes: dict[ProcessRecord, Process], elements: set[int | None]
) -> None:
    change, stored = writer.change, defaultdict(list)
    for each in live_functions(writer.study):
        stored[each.process_id].append(FunctionRecord(each.text, each.requirement))
    for record, process in processes.items():
        functions = with_functions(stored[process.pk], record.functions)
        if functions != stored[process.pk]:
            writer.edit(process, function_texts(functions))
        facts: dict[str, str] = {}
        if record.level and not process.level:
            is_possible = record.level in WORK_ELEMENT_LEVELS or process.pk not in elements
            facts |= {"level": record.level} if is_possible else {}
        if record.category and process.level in WORK_ELEMENT_LEVELS:
            facts["category"] = record.category
        if any(getattr(process, name) != value for name, value in facts.items()):
            set_links(change, process, facts)


def _update_links(change: Change, processes: dict[ProcessRecord, Process], pairs: Pairs) -> None:
    ids = {(x.process_id, name_key(x.text)): x.pk for x in live_functions(change.study) if x.text}
    for record, chain in pairs:
        mode = chain.failure_mode
        function = ids.get((mode.process_id, name_key(record.mode.function)))
        if function and function != mode.function_id:
            set_links(change, mode, {"function": function})
        element = processes.get(record.work_element) if record.work_element else None
        if (
            element
            and element.parent_id == mode.process_id
            and element.level in WORK_ELEMENT_LEVELS
        ):
            links = {"work_element": element.pk}
            if function := ids.get((element.pk, name_key(record.element_function))):
                links["element_function"] = function
            if any(getattr(chain, f"{name}_id") != pk for name, pk in links.items()):
                set_links(change, chain, links)


class EffectMatches:
    """Which effect of the study each of the sheet's is. Those that it lacks are added."""

    def __init__(self, writer: Writer, pairs: Pairs, known: dict[EffectRecord, int]) -> None:
        """`known` has the ids of those that a merge has found."""
        self.writer, self.pairs, study = writer, pairs, writer.study
        listed = list(live_effects(study))
        by_id = {each.pk: each for each in listed}
        self.effects = {record: by_id[pk] for record, pk in known.items() if pk in by_id}
        self.count, self.codes = len(listed), effect_codes(study)
        self.by_code = {each.code: each for each in listed}
        self.by_text: dict[str, list[Effect]] = defaultdict(list)
        for each in listed:
            self.by_text[name_key(each.text)].append(each)
        self.severities = {pk: x.value for pk, x in severities_of(study, listed).items()}
        self.had = effects_by_chain(study, [chain.pk for _record, chain in pairs])
        self.users: dict[int, set[int]] = defaultdict(set)
        for effect, chain in EffectLink.objects.filter(effect__study=study).values_list(
            "effect", "chain"
        ):
            self.users[effect].add(chain)
        self.chains: dict[EffectRecord, set[int]] = defaultdict(set)
        # Their chains' severity could not be read, and no effect of the study may stand in for it.
        self.unread: set[EffectRecord] = set()
        for record, row in pairs:
            for written in record.effects:
                self.chains[written].add(row.pk)
            if "S" in record.written and "S" not in record.values:
                self.unread.update(record.effects)

    def link(self) -> dict[EffectRecord, Effect]:
        taken: set[int] = set()
        # Of two with one text, that which says what the study does has the first claim.
        for fits in (self._is_exported, self._says_the_same, self._may_become):
            for record in [each for each in self.chains if each not in self.effects]:
                effect = next(
                    (x for x in self._candidates(record) if x.pk not in taken and fits(record, x)),
                    None,
                )
                if effect:
                    self.effects[record] = effect
                    taken |= {effect.pk} if record.value is not None else set()
        for record in self.chains:
            if record in self.effects:
                self._edit(record, self.effects[record])
            else:
                self.effects[record] = self._add(record)
        for row, chain in self.pairs:
            wanted = [self.effects[each] for each in row.effects]
            if wanted and not row.is_literal:
                # A form of others' making knows nothing of the net.
                wanted += [x for x in self.had[chain.pk] if x.higher_mode and x not in wanted]
            if wanted and wanted != self.had[chain.pk]:
                chain.refresh_from_db(fields=["effect", "earlier_texts"])
                set_effects(self.writer, chain, wanted)
                self.writer.change.outdates_rankings = True
        return self.effects

    def _candidates(self, record: EffectRecord) -> list[Effect]:
        """Those that its chains have come first."""
        listed = [
            *filter(None, [self.by_code.get(record.code)]),
            *self.by_text[name_key(record.text)],
        ]
        return sorted(listed, key=lambda x: self.users[x.pk].isdisjoint(self.chains[record]))

    def _is_exported(self, record: EffectRecord, effect: Effect) -> bool:
        """The code alone may be that of another study's effect."""
        texts = {name_key(record.text), name_key(record.exported_as or "")}
        is_had = not self.users[effect.pk].isdisjoint(self.chains[record])
        return effect.code == record.code and is_had and name_key(effect.text) in texts

    def _is_like(self, record: EffectRecord, effect: Effect) -> bool:
        is_level = effect.level == record.level or not (effect.level and record.level)
        return is_level and name_key(effect.text) == name_key(record.text)

    def _says_the_same(self, record: EffectRecord, effect: Effect) -> bool:
        severity: Any = None if record.value is None else middle(record.value)
        return self._is_like(record, effect) and self.severities[effect.pk] == severity

    def _may_become(self, record: EffectRecord, effect: Effect) -> bool:
        """Its severity is to change. That must reach no chain that the sheet says otherwise of."""
        users, own = self.users[effect.pk], self.chains[record]
        if not self._is_like(record, effect):
            return False
        if record.value is None:
            return record not in self.unread or not users.isdisjoint(own)
        if self.severities[effect.pk] is None:
            return users <= own
        return not users.isdisjoint(own)

    def _edit(self, record: EffectRecord, effect: Effect) -> None:
        if record.exported_as not in (None, record.text) and effect.code == record.code:
            self.writer.reword(effect, record.text)
            self.writer.change.outdates_rankings = True
        if record.level:
            change, level = self.writer.change, {"level": record.level}
            change.update(effect, level, "effect.edited", effect.code, chain=effect)

    def _add(self, record: EffectRecord) -> Effect:
        self.count += 1
        limits.check_count(self.count, limits.EFFECTS, _("effects"), "file")
        facts = {"text": record.text, "level": record.level}
        effect = self.writer.study.effects.create(code=self.codes.next_free(), **facts)
        self.writer.change.record("effect.added", effect.code, after=facts, chain=effect)
        return effect
