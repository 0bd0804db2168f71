"""A sheet into an existing study, matched by code. A preview is the real thing, rolled back."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from risk.actions.achieved import record_achieved
from risk.actions.models import Action
from risk.actions.writing import add_actions, change_action
from risk.common.errors import (
    MOST_PROBLEMS,
    CellAddress,
    ConflictError,
    InvalidError,
    Path,
    Problem,
    Problems,
)
from risk.common.folding import name_key
from risk.document.snapshots import present_snapshot
from risk.editing.criteria import NewCriterion, create_criterion
from risk.editing.shapes import TypedRating
from risk.editing.typed_ratings import type_ratings
from risk.exchange.copied_rows import split_copied_rows
from risk.exchange.custom_updates import update_custom
from risk.exchange.exported_states import study_token
from risk.exchange.import_reports import (
    DOUBTS_IN_HISTORY,
    MOST_LISTED,
    ImportReport,
    digest_of,
    in_history,
    report_of,
)
from risk.exchange.matching import match_rows_and_effects
from risk.exchange.matching_forms import Pairs as Pairs
from risk.exchange.returned.merging import Returned
from risk.exchange.update_options import Conflict, UpdateOptions
from risk.files.recognition.as_document import action_fields
from risk.files.recognition.contents.records import EffectRecord, Written, middle
from risk.files.recognition.reading import Reading
from risk.files.recognition.words.roles import Doubts, ImportOptions
from risk.files.workbooks.export_mark import mark_in
from risk.ratings.reading import before_and_now, severities_of
from risk.ratings.values import CellState
from risk.scales.criteria import Criteria
from risk.studies.access import Right, require
from risk.studies.changes import Change, changing, locked
from risk.studies.models import HistoryEntry, Member
from risk.worksheet.effects import effects_by_chain
from risk.worksheet.models import Chain, Effect

Entries = list[tuple[Path, TypedRating]]


def preview_into(
    member: Member, reading: Reading, file_name: str, options: ImportOptions
) -> ImportReport:
    update = SheetUpdate(member, reading, file_name, options)
    return update.report(update.preview())


def import_into(
    member: Member, reading: Reading, file_name: str, options: ImportOptions
) -> ImportReport:
    update = SheetUpdate(member, reading, file_name, options)
    return update.report(update.apply())


class SheetUpdate:
    def __init__(
        self, member: Member, reading: Reading, file_name: str, options: ImportOptions
    ) -> None:
        self.member, self.reading, self.file_name = member, reading, file_name
        self.options = UpdateOptions.model_construct(**dict(options))
        self.mark = mark_in(x.title for x in reading.layout.columns) if reading.layout else None
        self.is_other = self.mark is not None and self.mark.study != study_token(member.study)
        self.returned: Returned | None = None

    @property
    def conflicts(self) -> list[Conflict]:
        return list(self.returned.conflicts.values()) if self.returned else []

    def report(self, changes: list[HistoryEntry] | None) -> ImportReport:
        report, conflicts = report_of(self.reading, changes), self.conflicts
        # A long list must show those that still wait for an answer.
        if len(conflicts) > MOST_LISTED:
            conflicts.sort(key=lambda each: bool(each.taken))
        report.conflicts, report.conflict_count = conflicts[:MOST_LISTED], len(conflicts)
        report.other_study = self.is_other
        if self.returned:
            report.merged, report.missing_count = bool(self.returned.base), self.returned.missing
        return report

    def preview(self) -> list[HistoryEntry] | None:
        """None if the study would refuse. The reasons are then among the reading's doubts."""
        doubts, changes = self.reading.doubts, None
        try:
            with transaction.atomic():
                changes = self._write(is_preview=True)
                transaction.set_rollback(True)
        except (InvalidError, ConflictError) as refusal:
            for problem in refusal.problems:
                cell = problem.field if problem.field.isupper() else ""
                message = problem.message.removeprefix(f"{cell}: ")
                doubts.add(cell, problem.code, message, blocks=True)
        doubts.sort(key=lambda doubt: not doubt.blocks)
        return changes

    def apply(self) -> list[HistoryEntry]:
        return self._write(is_preview=False)

    def _write(self, *, is_preview: bool) -> list[HistoryEntry]:
        member, reading, options = self.member, self.reading, self.options
        require(member, Right.LEAD)
        with locked(member.study_id) as study:
            last = study.history.aggregate(last=Max("pk"))["last"] or 0
            self._check_origin()
            if self.mark and options.rows == "match":
                self.returned = Returned(study, reading, self.mark, options)
                self.returned.restore_chosen(member)
                self._check_conflicts(is_preview=is_preview)
            else:
                codes = set(study.chains.values_list("code", flat=True))
                split_copied_rows(reading, codes if options.rows == "match" else None)
            changes = list(study.history.filter(pk__gt=last).order_by("pk"))
            with changing(member, Right.LEAD) as change:
                self._write_rows(change)
            changes += change.entries
            if self.returned:
                last = study.history.aggregate(last=Max("pk"))["last"] or 0
                self.returned.finish(member)
                changes += study.history.filter(pk__gt=last).order_by("pk")
            if options.expect and not is_preview and options.expect != digest_of(changes):
                message = _("The study has changed since the preview. Look at the changes again.")
                raise ConflictError.of("expect", "stale_preview", message)
            if changes:
                with changing(member, Right.LEAD) as change:
                    change.record("worksheet.imported", after=self._in_history())
        return changes

    def _check_origin(self) -> None:
        if not self.is_other:
            return
        message = _("This file is an export of another study, whose codes may mean other chains.")
        if self.options.other_study == "refuse":
            raise ConflictError.of("file", "other_study", message)
        if self.options.rows == "match":
            self.reading.doubts.add("", "other_study", message)

    def _check_conflicts(self, *, is_preview: bool) -> None:
        doubts, conflicts = self.reading.doubts, self.conflicts
        if self.returned and not (self.returned.base or self.is_other):
            message = _(
                "The study no longer keeps its state at this export, so it cannot tell who "
                "changed what. Every difference counts as a conflict."
            )
            doubts.add("", "no_base", message)
        waiting = [each for each in conflicts if not each.taken]
        if waiting and not is_preview:
            listed = waiting[:MOST_PROBLEMS]
            raise ConflictError([Problem("conflicts", "conflict", x.text) for x in listed])
        if waiting:
            message = _("Conflicts between the study and the file wait for an answer (%d).")
            doubts.add("", "conflict", message % len(waiting), blocks=True)
        elif conflicts:
            message = _("Of the conflicts, the file wins %(theirs)d and the study %(ours)d.")
            counts = Counter(each.taken for each in conflicts)
            doubts.add("", "conflict", message % counts)

    def _write_rows(self, change: Change) -> None:
        member, reading, known = self.member, self.reading, None
        if taking := self.returned and self.returned.taking():
            taking.write_texts(change)
            reading, known = taking.rest_of(reading)
        existing = set(change.study.criteria.values_list("key", flat=True))
        for each in reading.contents.criteria:
            if each.key not in existing:
                fields = {name: getattr(each, name) for name in ("key", "name", "unit", "riskier")}
                create_criterion(change, NewCriterion(**fields))
        adds_all = self.options.rows == "add"
        pairs, effects = match_rows_and_effects(change, reading, known, adds_all=adds_all)
        update_custom(change, reading.contents, pairs)
        if taking:
            taking.write_actions(change)
        _update_actions(change, pairs)
        why = _("Imported from %s") % self.file_name
        _rate_effects(change, member, reading, effects, why)
        linked = effects_by_chain(change.study, [x.pk for row, x in pairs if row.effects or known])
        in_net = {pk for pk, own in linked.items() if any(each.higher_mode for each in own)}
        _update_values(change, member, reading, pairs, in_net, why)

    def _in_history(self) -> dict[str, Any]:
        winners = {"theirs": _("The file won."), "ours": _("The study won.")}
        said = [f"{x.text} {winners.get(x.taken, '')}" for x in self.conflicts[:DOUBTS_IN_HISTORY]]
        return in_history(self.reading, self.file_name) | ({"conflicts": said} if said else {})


def _rate_effects(
    change: Change, member: Member, reading: Reading, effects: dict[EffectRecord, Effect], why: str
) -> None:
    now = severities_of(change.study, list(effects.values()))
    differing = [
        (record.value, record.written, effect)
        for record, effect in effects.items()
        if record.written and record.value is not None
        and not _is_stated(record.value, record.written, now[effect.pk])
    ]  # fmt: skip
    states = present_snapshot(change.study).effects if differing else {}
    typed = Entries()
    for value, written, effect in differing:
        state = states[effect.code]
        if _is_stated(value, written, state.before):
            continue
        if mode := effect.higher_mode:
            message = _("This effect is failure mode %s, and keeps that mode's worst severity.")
            reading.doubts.add(written.cell, "left_out", message % mode.code)
        elif state.now != state.before:
            _leave_first_rating(reading, written.cell)
        else:
            reason = why if state.now.answers > 1 else ""
            typed.append(((CellAddress(written.cell),), _entry(effect, "S", value, reason)))
    _type(change, member, typed)


def _leave_first_rating(reading: Reading, cell: str) -> None:
    message = _("This was rated again after action, so its first rating stays as it is.")
    reading.doubts.add(cell, "left_out", message)


def _update_values(
    change: Change, member: Member, reading: Reading, pairs: Pairs, in_net: set[int], why: str
) -> None:
    """`in_net` are the chains with an effect that is a higher mode."""
    typed, achieved = _differences(change, reading, pairs, in_net, why)
    lower = [(record, chain) for record, chain in pairs if chain.pk in in_net]
    # These are read again, and their doubts have been said.
    again = replace(reading, contents=replace(reading.contents, doubts=Doubts()))
    # Rating a higher chain undoes what overrode it further down, though the sheet still says so.
    for _level in range(len(lower) + 1):
        _type(change, member, typed)
        typed = _differences(change, again, lower, in_net, why)[0] if typed and lower else []
        if not typed:
            break
    record_achieved(change, achieved)


def _type(change: Change, member: Member, entries: Entries) -> None:
    problems = Problems()
    type_ratings(change, member, entries, problems)
    problems.raise_any()


def _differences(
    change: Change, reading: Reading, pairs: Pairs, in_net: set[int], why: str
) -> tuple[Entries, Entries]:
    """In the first ratings, and in those after action."""
    criteria = Criteria(change.study)
    before, now = before_and_now(change.study, criteria, [chain for _record, chain in pairs])
    typed, achieved = Entries(), Entries()
    for (record, chain), first, standing in zip(pairs, before, now, strict=True):
        # A severity that is passed down is changed where it comes from.
        is_passed = chain.pk in in_net or first.ratings.get("S", CellState()).taken_from
        values = reading.contents.own_values(record) if is_passed else record.values
        for key, value in values.items():
            written, state = record.written[key], standing.ratings[key]
            if _is_stated(value, written, first.ratings[key]) or _is_stated(value, written, state):
                continue
            if state != first.ratings[key]:
                _leave_first_rating(reading, written.cell)
            else:
                # Only overriding experts needs one. Elsewhere it would pass for an explanation.
                reason = why if state.answers > 1 else ""
                typed.append(((CellAddress(written.cell),), _entry(chain, key, value, reason)))
        achieved += [
            ((CellAddress(record.written_achieved[key].cell),), _entry(chain, key, value, ""))
            for key, value in record.achieved.items()
            if not _is_stated(value, record.written_achieved[key], standing.ratings[key])
        ]
    return typed, achieved


def _entry(rated: Chain | Effect, key: str, value: Any, reason: str) -> TypedRating:
    subject: dict[str, Any] = {"chain" if isinstance(rated, Chain) else "effect": rated.code}
    return TypedRating.model_construct(**subject, criterion=key, value=value, reason=reason)


def _is_stated(value: Any, written: Written, state: CellState) -> bool:
    """A pooled value between two levels was rounded when it was read."""
    return _is_same(value, state) or _is_same(written.number, state)


def _is_same(value: Any, state: CellState) -> bool:
    """A pooled value that comes back unchanged must not turn into a typed one."""
    number = middle(value)
    return state.value is not None and abs(number - state.value) <= 1e-12 * abs(number)


def _update_actions(change: Change, pairs: Pairs) -> None:
    stored: dict[tuple[int, str], list[Action]] = defaultdict(list)
    for action in Action.objects.filter(chain__study=change.study).order_by("pk"):
        stored[action.chain_id, name_key(action.description)].append(action)
    added = []
    for record, chain in pairs:
        for read in record.actions:
            fields = action_fields(read)
            fields["owner_name"] = fields.pop("owner")
            if not (same := stored[chain.pk, name_key(read.description)]):
                added.append(Action(chain=chain, **fields))
                continue
            action = same.pop(0)
            action.chain = chain
            if not record.is_literal:
                fields |= {"kind": "", "description": ""}
                fields["status"] = (
                    "" if fields["status"] == "open" and not read.status else fields["status"]
                )
                fields = {name: value for name, value in fields.items() if value}
            if fields.get("owner_name", action.owner_name) != action.owner_name:
                fields["owner"] = None
            change_action(change, action, fields)
    add_actions(change, added)
