"""Writes actions with their history, for a page, the API and an import alike."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from risk.actions.models import Action
from risk.actions.shapes import action_as_json
from risk.common import limits
from risk.studies.changes import Change


def subject_of(action: Action) -> str:
    return f"{action.chain.code}, {action.description[:80]}".rstrip(", ")


def add_actions(change: Change, actions: list[Action]) -> None:
    if not actions:
        return
    count = Action.objects.filter(chain__study=change.study).count() + len(actions)
    limits.check_count(count, limits.ACTIONS, _("actions"))
    for action in actions:
        _note_completion(action)
    Action.objects.bulk_create(actions, batch_size=500)
    change.outdates_plans = True
    for action in actions:
        after = {name: value for name, value in action_as_json(action).items() if value}
        change.record("action.added", subject_of(action), after=after, chain=action.chain)


def change_action(change: Change, action: Action, fields: dict[str, Any]) -> None:
    before, owner_before = action_as_json(action), action.owner_id
    for name, value in fields.items():
        setattr(action, name, value)
    now = action_as_json(action)
    after = {name: value for name, value in now.items() if before[name] != value}
    if action.owner_id != owner_before:
        after["owner"] = now["owner"]
    if after:
        _note_completion(action)
        action.save()
        change.outdates_plans |= bool(after.keys() & {"status", "expected"})
        earlier = {name: before[name] for name in after}
        change.record("action.edited", subject_of(action), earlier, after, chain=action.chain)


def _note_completion(action: Action) -> None:
    is_completed = action.status == Action.Status.COMPLETED
    action.completed_at = (action.completed_at or timezone.now()) if is_completed else None
