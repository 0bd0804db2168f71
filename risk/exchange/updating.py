"""A sheet into an existing study, matched by code. A preview is the real thing, rolled back."""

from collections import defaultdict
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from risk.actions.achieved import record_achieved
from risk.actions.models import Action
from risk.actions.writing import add_actions, change_action
from risk.common.errors import CellAddress, ConflictError, InvalidError, Path, Problems
from risk.common.folding import name_key
from risk.editing.criteria import NewCriterion, create_criterion
from risk.editing.shapes import TypedRating
from risk.editing.typed_ratings import type_ratings
from risk.exchange.import_reports import digest_of, in_history
from risk.exchange.matching import match_rows
from risk.files.recognition.as_document import action_fields
from risk.files.recognition.contents.records import ChainRecord
from risk.files.recognition.reading import Reading
from risk.files.recognition.words.roles import ImportOptions
from risk.ratings.reading import before_and_now
from risk.ratings.values import CellState
from risk.scales.criteria import Criteria
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import HistoryEntry, Member
from risk.worksheet.models import Chain

Pairs = list[tuple[ChainRecord, Chain]]


def preview_update(member: Member, reading: Reading, file_name: str) -> list[HistoryEntry] | None:
    """None if the study would refuse. The reasons are then among the reading's doubts."""
    try:
        with transaction.atomic():
            changes = update_study(member, reading, file_name, ImportOptions())
            transaction.set_rollback(True)
    except (InvalidError, ConflictError) as refusal:
        for problem in refusal.problems:
            cell = problem.field if problem.field.isupper() else ""
            message = problem.message.removeprefix(f"{cell}: ")
            reading.doubts.add(cell, problem.code, message, blocks=True)
        reading.doubts.sort(key=lambda doubt: not doubt.blocks)
        return None
    return changes


def update_study(
    member: Member, reading: Reading, file_name: str, options: ImportOptions
) -> list[HistoryEntry]:
    """Nothing is deleted or moved, and a blank rating changes nothing."""
    with changing(member, Right.LEAD) as change:
        existing = set(change.study.criteria.values_list("key", flat=True))
        for each in reading.contents.criteria:
            if each.key not in existing:
                fields = {name: getattr(each, name) for name in ("key", "name", "unit", "riskier")}
                create_criterion(change, NewCriterion(**fields))
        pairs = match_rows(change, reading)
        _update_actions(change, pairs)
        _update_values(change, member, reading, pairs, _("Imported from %s") % file_name)
        changes = list(change.entries)
        if options.expect and options.expect != digest_of(changes):
            message = _("The study has changed since the preview. Look at the changes again.")
            raise ConflictError.of("expect", "stale_preview", message)
        if changes:
            change.record("worksheet.imported", after=in_history(reading, file_name))
        return changes


def _update_values(
    change: Change, member: Member, reading: Reading, pairs: Pairs, why: str
) -> None:
    criteria = Criteria(change.study)
    before, now = before_and_now(change.study, criteria, [chain for _record, chain in pairs])
    typed: list[tuple[Path, TypedRating]] = []
    achieved: list[tuple[Path, TypedRating]] = []
    for (record, chain), first, standing in zip(pairs, before, now, strict=True):
        for key, value in record.values.items():
            cell, state = record.written[key].cell, standing.ratings[key]
            if _is_same(value, first.ratings[key]) or _is_same(value, state):
                continue
            if state != first.ratings[key]:
                message = _(
                    "This was rated again after action, so its first rating stays as it is."
                )
                reading.doubts.add(cell, "left_out", message)
            else:
                # Only overriding experts needs one. Elsewhere it would pass for an explanation.
                reason = why if state.answers > 1 else ""
                typed.append(((CellAddress(cell),), _entry(chain, key, value, reason)))
        achieved += [
            ((CellAddress(record.written_achieved[key].cell),), _entry(chain, key, value, ""))
            for key, value in record.achieved.items()
            if not _is_same(value, standing.ratings[key])
        ]
    problems = Problems()
    type_ratings(change, member, typed, problems)
    problems.raise_any()
    record_achieved(change, achieved)


def _entry(chain: Chain, key: str, value: Any, reason: str) -> TypedRating:
    return TypedRating.model_construct(chain=chain.code, criterion=key, value=value, reason=reason)


def _is_same(value: Any, state: CellState) -> bool:
    """A pooled value that comes back unchanged must not turn into a typed one."""
    number = sum(value) / 2 if isinstance(value, list) else value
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
