"""Matches a sheet's rows with a study's chains by code, and brings their texts up to date."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Max
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError
from risk.common.folding import name_key
from risk.common.queries import at_least
from risk.controls.characteristics import require_its_class
from risk.exchange.matching_forms import EffectMatches, Pairs, update_tree
from risk.exchange.twins import Twins
from risk.files.recognition.contents.chains import TEXT_FIELDS
from risk.files.recognition.contents.records import (
    ChainRecord,
    EffectRecord,
    ModeRecord,
    ProcessRecord,
    with_line,
)
from risk.files.recognition.reading import Reading
from risk.ratings.writing import Writer, writing
from risk.studies.changes import Change
from risk.worksheet.models import Chain, Effect, FailureMode, Process
from risk.worksheet.rows import check_size, record_added
from risk.worksheet.structure import CHAIN, FAILURE_MODE, PROCESS, Kind, Outline
from risk.worksheet.text_lines import joined, lines_in


@dataclass
class Known:
    """The ids of what a merge has found. The old rows then hold only what is to be written."""

    rows: dict[ProcessRecord | ModeRecord, int] = field(default_factory=dict)
    effects: dict[EffectRecord, int] = field(default_factory=dict)


def match_rows(change: Change, reading: Reading) -> Pairs:
    return match_rows_and_effects(change, reading)[0]


def match_rows_and_effects(
    change: Change, reading: Reading, known: Known | None = None, *, adds_all: bool = False
) -> tuple[Pairs, dict[EffectRecord, Effect]]:
    with writing(change) as writer:
        matcher = _Matcher(writer, reading, known)
        pairs = matcher.pairs(adds_all=adds_all)
        if not matcher.layout.is_form:
            return pairs, {}
        update_tree(writer, matcher.whole_tree(pairs), pairs)
        return pairs, EffectMatches(writer, pairs, known.effects if known else {}).link()


class _Matcher:
    def __init__(self, writer: Writer, reading: Reading, known: Known | None) -> None:
        assert reading.layout is not None
        self.writer, self.change, self.study = writer, writer.change, writer.study
        self.layout = reading.layout
        self.contents, self.doubts = reading.contents, reading.doubts
        self.outline = Outline(self.study)
        live = CHAIN.live(self.study)
        named = at_least(live, "code", {x.code for x in self.contents.chains}) if known else live
        self.chains = {chain.code: chain for chain in self.outline.in_order(named)}
        self.codes = {kind: kind.codes(self.study) for kind in (FAILURE_MODE, CHAIN)}
        self.matched: dict[ProcessRecord | ModeRecord, Any] = {}
        self.by_name: dict[tuple[Kind, int | None, str], Any] = {}
        self.mode_codes = set(self.study.failure_modes.values_list("code", flat=True))
        modes = {x.pk: x for x in FAILURE_MODE.live(self.study).order_by("position", "pk")}
        for mode in modes.values():
            mode.process = self.outline.by_id[mode.process_id]
            self.by_name.setdefault((FAILURE_MODE, mode.process_id, name_key(mode.name)), mode)
        for chain in self.chains.values():
            # One object for each mode, so that a new name is recorded once.
            chain.failure_mode = modes[chain.failure_mode_id]
        for process in self.outline.by_id.values():
            self.by_name.setdefault((PROCESS, process.parent_id, name_key(process.name)), process)
        self.is_merged = known is not None
        for record, pk in known.rows.items() if known else ():
            is_mode = isinstance(record, ModeRecord)
            self.matched[record] = modes[pk] if is_mode else self.outline.by_id[pk]
        self.last_positions = {
            (kind, parent): last
            for kind in (PROCESS, FAILURE_MODE, CHAIN)
            for parent, last in kind.live(self.study)
            .values_list(kind.parent_field)
            .annotate(Max("position"))
        }

    def pairs(self, *, adds_all: bool) -> Pairs:
        if adds_all:
            taken = set(self.study.chains.values_list("code", flat=True))
            for record in self.contents.chains:
                record.code = "" if record.code in taken else record.code
        records, matches = self._without_deleted(), not (adds_all or self.is_merged)
        if matches:
            self._find_twins(records)
            self._match_groups([record for record in records if record.code in self.chains])
        if matches and self.chains and not self.layout.holder("code"):
            message = _(
                "No column holds chain codes, so a row is added as new unless a chain has "
                "its step, mode, effects and cause."
            )
            self.doubts.add("", "no_codes", message)
        for record in records:
            if record.code and record.code not in self.chains:
                self.codes[CHAIN].claim(record.code)
        pairs, added = [], []
        for record in records:
            chain = self.chains.get(record.code)
            if chain:
                self._edit(chain, self._texts(record, chain))
            else:
                mode = self._mode(record.mode)
                record.code = record.code or self.codes[CHAIN].next_free()
                chain = Chain(study=self.study, failure_mode=mode, code=record.code, **record.texts)
                chain.position = self._next_position(CHAIN, mode)
                added.append(chain)
            pairs.append((record, chain))
        Chain.objects.bulk_create(added, batch_size=1000)
        check_size(self.study)
        for chain in added:
            record_added(self.change, chain)
            self.writer.link_effects(chain)
        if matches and (absent := len(self.chains.keys() - {record.code for record in records})):
            message = _("Chains of the study that are not in the sheet stay as they are (%d).")
            self.doubts.add("", "absent", message % absent)
        return pairs

    def _find_twins(self, records: list[ChainRecord]) -> None:
        twins, codes = Twins[str](self.study.name), {record.code for record in records}
        for code, x in self.chains.items() if "" in codes else ():
            if code not in codes:
                twins.add(code, x.failure_mode.process.name, x.failure_mode.name, x.effect, x.cause)
        for record in records:
            record.code = record.code or twins.take(record) or ""

    def whole_tree(self, pairs: Pairs) -> dict[ProcessRecord, Process]:
        """With the work elements and the steps that have no failure mode."""
        for record, chain in pairs:
            element, row = record.work_element, self.outline.by_id.get(chain.work_element_id or 0)
            if element and row and _goes_by(element, row.name):
                self.matched.setdefault(element, row)
        twins: dict[tuple[int | None, str], list[Process]] = defaultdict(list)
        taken = {
            row.pk for record, row in self.matched.items() if isinstance(record, ProcessRecord)
        }
        for row in self.outline.by_id.values():
            twins[row.parent_id, name_key(row.name)] += [row] if row.pk not in taken else []
        # Where the chains stand elsewhere in the study, the sheet's place for them is not made.
        elsewhere = {x.mode.process for x, _chain in pairs} - self.matched.keys()
        for each in self.contents.processes:
            if each in elsewhere or (each.parent and each.parent not in self.matched):
                continue
            if each not in self.matched:
                parent = self.matched[each.parent].pk if each.parent else None
                name = each.name if each.exported_as is None else each.exported_as
                fitting = twins[parent, name_key(name)]
                fitting.sort(key=lambda row: row.category != each.category)
                self.matched[each] = fitting.pop(0) if fitting else self._process(each)
            if each.exported_as not in (None, each.name):
                self._edit(self.matched[each], {"name": each.name})
        return {x: self.matched[x] for x in self.contents.processes if x in self.matched}

    def _cell(self, record: ChainRecord, role: str) -> str:
        column = self.layout.holder(role)
        return f"{column.letter if column else 'A'}{record.row + 1}"

    def _without_deleted(self) -> list[ChainRecord]:
        deleted = set(self.study.chains.exclude(deletion=None).values_list("code", flat=True))
        for record in self.contents.chains:
            if record.code in deleted:
                message = _("Chain %s was deleted, so this row is left out. Restore it first.")
                self.doubts.add(self._cell(record, "code"), "left_out", message % record.code)
        return [record for record in self.contents.chains if record.code not in deleted]

    def _match_groups(self, known: list[ChainRecord]) -> None:
        modes = [(each, each.mode, self.chains[each.code].failure_mode) for each in known]
        self._match_level("failure_mode", modes)
        self._match_level("process", [(each, x.process, row.process) for each, x, row in modes])
        for record in sorted(self.contents.processes, key=lambda each: -each.depth):
            row = self.matched.get(record)
            if row and row.parent_id and record.parent and record.parent not in self.matched:
                self.matched[record.parent] = parent = self.outline.by_id[row.parent_id]
                if self.layout.is_own:
                    self._edit(parent, self._names(record.parent, True))

    def _match_level(self, role: str, triples: list[tuple[ChainRecord, Any, Any]]) -> None:
        """A mode or a process takes the sheet's name only if all its rows there agree on it."""
        records_of, rows_of = defaultdict(set), defaultdict(set)
        for _chain, record, row in triples:
            records_of[row.pk].add(record)
            rows_of[record].add(row.pk)
        has_column = self.layout.holder(role) is not None
        for chain, record, row in triples:
            is_one = len(records_of[row.pk]) == 1 == len(rows_of[record])
            if is_one or name_key(record.name) == name_key(row.name):
                if self.matched.setdefault(record, row) is row and has_column:
                    self._edit(row, self._names(record, chain.is_literal))
            elif has_column and record.name:
                message = _("Chain %(code)s stays under “%(name)s”. Move it in the worksheet.")
                values = {"code": chain.code, "name": row.name[:80]}
                self.doubts.add(self._cell(chain, role), "not_moved", message % values)

    def _names(self, record: Any, is_literal: bool) -> dict[str, str]:
        texts = (PROCESS if isinstance(record, ProcessRecord) else FAILURE_MODE).texts(record)
        if self.layout.is_form:
            # Its functions are records, and `update_tree` sees to them.
            texts = {"name": texts["name"]}
        return texts if is_literal else {name: text for name, text in texts.items() if text}

    def _texts(self, record: ChainRecord, chain: Chain) -> dict[str, str]:
        texts = self._stated_texts(record, chain)
        if record.effects:
            # They are linked, and the text follows. Only a new spelling of it is an edit.
            text, as_linked = texts.get("effect", ""), joined(x.text for x in record.effects)
            if text == as_linked or list(lines_in(text)) != list(lines_in(chain.effect)):
                texts.pop("effect", "")
        return texts

    def _stated_texts(self, record: ChainRecord, chain: Chain) -> dict[str, str]:
        if self.is_merged:
            return dict(record.texts)
        if record.is_literal:
            present = [name for role, name in TEXT_FIELDS.items() if self.layout.holder(role)]
            return {name: record.texts.get(name, "") for name in present}
        texts = {name: text for name, text in record.texts.items() if text}
        notes = chain.notes
        for line in texts.get("notes", "").splitlines():
            notes = with_line(notes, line)
        if len(notes) > limits.TEXT_CHARACTERS:
            message = _("The chain's notes would pass the limit of %s characters.")
            raise InvalidError.of(
                self._cell(record, "code"), "limit", message % f"{limits.TEXT_CHARACTERS:,}"
            )
        return texts | {"notes": notes}

    def _edit(self, row: Any, texts: dict[str, str]) -> None:
        # A cell that holds only spaces reads as a blank, and that is no edit.
        texts = {
            name: text.replace("\r\n", "\n")
            for name, text in texts.items()
            if text.strip() or getattr(row, name).strip()
        }
        was = getattr(row, "special_characteristic", "")
        if self.writer.edit(row, texts):
            self.change.outdates_rankings = True
        if texts.get("special_characteristic", was) != was:
            require_its_class(row, "file")

    def _next_position(self, kind: Kind, parent: Any) -> int:
        key = (kind, parent.pk if parent else None)
        self.last_positions[key] = self.last_positions.get(key, -1) + 1
        return self.last_positions[key]

    def _mode(self, record: ModeRecord) -> FailureMode:
        if record not in self.matched:
            process = self._process(record.process)
            key = (FAILURE_MODE, process.pk, name_key(record.name))
            if key not in self.by_name:
                wanted = None if record.code in self.mode_codes else record.code.strip()
                code = self.codes[FAILURE_MODE].claim_or_next(wanted)
                self.mode_codes.add(code)
                self.by_name[key] = self._add(FAILURE_MODE, process, name=record.name, code=code)
            self.matched[record] = self.by_name[key]
        return self.matched[record]

    def _process(self, record: ProcessRecord) -> Process:
        if record not in self.matched:
            parent = self._process(record.parent) if record.parent else None
            record.name = record.name or self.study.name
            key = (PROCESS, parent.pk if parent else None, name_key(record.name))
            if key not in self.by_name:
                depth = self.outline.depths[parent.pk] + 1 if parent else 0
                if depth >= limits.PROCESS_DEPTH:
                    message = _("Processes nest at most %(depth)d deep.")
                    raise InvalidError.of(
                        "file", "limit", message % {"depth": limits.PROCESS_DEPTH}
                    )
                facts = {"level": record.level, "category": record.category}
                self.by_name[key] = self._add(PROCESS, parent, **PROCESS.texts(record), **facts)
                self.outline.depths[self.by_name[key].pk] = depth
            self.matched[record] = self.by_name[key]
        return self.matched[record]

    def _add(self, kind: Kind, parent: Any, **fields: str) -> Any:
        place = {kind.parent_field: parent, "position": self._next_position(kind, parent)}
        row = kind.model.objects.create(study=self.study, **place, **fields)
        record_added(self.change, row)
        return row


def _goes_by(record: ProcessRecord, name: str) -> bool:
    return name_key(name) == name_key(record.name) or name == record.exported_as
