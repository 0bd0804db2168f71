"""A completed action becomes its chain's current prevention or detection control."""

from typing import Any

from django.utils.translation import gettext as _

from risk.actions.models import Action
from risk.actions.services import action_of
from risk.actions.shapes import ActionAsControl
from risk.actions.writing import subject_of
from risk.common.errors import ConflictError, InvalidError
from risk.common.folding import name_key
from risk.common.shapes import parse
from risk.common.stated import is_stated
from risk.ratings.writing import writing
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member
from risk.worksheet.models import Chain
from risk.worksheet.text_lines import lines_in

# Stands among a chain's earlier texts for a control that was blank.
NO_CONTROL = "—"


def current_control(action: Action) -> str:
    """The kinds of action are named as the chain's controls are."""
    return str(getattr(action.chain, action.kind))


def can_become_control(action: Action) -> bool:
    is_done = action.status == Action.Status.COMPLETED and is_stated(action.description)
    return is_done and not _holds(current_control(action), action.description)


def make_control(member: Member, action_id: int, data: Any) -> Chain:
    with changing(member, Right.CONTRIBUTE) as change, writing(change) as writer:
        action, given = action_of(change.study, action_id), parse(ActionAsControl, data)
        if action.status != Action.Status.COMPLETED:
            message = _("Only a completed action can become a current control.")
            raise ConflictError.of("", "not_completed", message)
        chain, current = action.chain, current_control(action)
        if given.base is not None and given.base != current:
            message = _("Someone else has changed the chain's control. It is now: %s")
            raise ConflictError.of("base", "stale_edit", message % (current or _("empty")))
        text = _new_control(current, given.text or action.description.strip(), given.replace)
        change.record("action.made_control", subject_of(action), chain=chain)
        writer.edit(chain, {action.kind: text})
        if not current.strip():
            # To fill a blank is to write down what was there when it was rated, and marks
            # nothing. But this control is new, so the rating was given without it.
            writer.note_replaced(Chain.objects.filter(pk=chain.pk), {action.kind: NO_CONTROL})
            chain.refresh_from_db(fields=["earlier_texts"])
        return chain


def _new_control(current: str, text: str, replaces: bool) -> str:
    if not is_stated(text):
        raise InvalidError.of("text", "required", _("Say what the control is."))
    if name_key(text) == name_key(current) or (_holds(current, text) and not replaces):
        raise ConflictError.of("text", "already_control", _("The chain has this control already."))
    if replaces or not is_stated(current):
        return text
    return str(parse(ActionAsControl, {"text": f"{current.strip()}\n{text}"}).text)


def _holds(control: str, text: str) -> bool:
    return lines_in(text).keys() <= lines_in(control).keys()
