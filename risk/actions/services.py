from typing import Any

from django.db.models import Case, F, Q, QuerySet, When
from django.utils import timezone
from django.utils.translation import gettext as _

from risk.actions.achieved import record_achieved
from risk.actions.expectations import checked_expectations
from risk.actions.models import FINISHED, Action
from risk.actions.outcomes import awaiting_rating
from risk.actions.shapes import AchievedRatings, ActionEdit, NewAction, action_as_json
from risk.actions.writing import add_actions, change_action, subject_of
from risk.common.errors import ConflictError, InvalidError, found, stale_edit
from risk.common.shapes import parse
from risk.common.users import User
from risk.judging.models import Round
from risk.judging.rounds import open_round
from risk.scales.criteria import Criteria
from risk.studies.access import Right, require
from risk.studies.changes import Change, changing
from risk.studies.models import Member, Study
from risk.worksheet.structure import ChainFinder


def overdue() -> Q:
    return Q(due__lt=timezone.localdate()) & ~Q(status__in=FINISHED)


def _most_urgent_first(actions: QuerySet[Action]) -> QuerySet[Action]:
    live = actions.filter(chain__deletion=None).select_related("chain__failure_mode", "owner")
    finished_last = Case(When(status__in=FINISHED, then=1), default=0)
    return live.order_by(finished_last, F("due").asc(nulls_last=True), "pk")


def actions_of(study: Study, show: str = "", chain: str = "") -> QuerySet[Action]:
    filters = {"": Q(), "pending": ~Q(status__in=FINISHED), "overdue": overdue()}
    filters |= {status: Q(status=status) for status in Action.Status.values}
    if show not in filters:
        raise InvalidError.of(
            "show", "invalid", _("Choose from: %s.") % ", ".join(filter(None, filters))
        )
    actions = Action.objects.filter(filters[show], chain__study=study)
    return _most_urgent_first(actions.filter(chain__code=chain) if chain else actions)


def own_actions(user: User) -> QuerySet[Action]:
    """In the studies that they are still a member of."""
    actions = Action.objects.filter(owner=user, chain__study__members__user=user)
    current = actions.filter(chain__study__archived=False, chain__study__deleted_at=None)
    return _most_urgent_first(current).select_related("chain__study")


def action_of(study: Study, action_id: int) -> Action:
    return found(actions_of(study).filter(pk=action_id).first(), _("The study has no such action."))


def may_edit(member: Member, action: Action) -> bool:
    return member.contributes or action.owner_id == member.user_id


def add_action(member: Member, data: Any) -> Action:
    with changing(member, Right.CONTRIBUTE) as change:
        given = parse(NewAction, data)
        action = Action(chain=ChainFinder(change.study, {given.chain}).find(given.chain))
        for name, value in _fields(change.study, action, given.given("chain")).items():
            setattr(action, name, value)
        add_actions(change, [action])
        return action


def edit_action(member: Member, action_id: int, data: Any) -> Action:
    with changing(member, Right.READ) as change:
        action = action_of(change.study, action_id)
        apply_edit(change, member, action, data)
        return action


def apply_edit(change: Change, member: Member, action: Action, data: Any) -> None:
    """A viewer who owns an action may report on it, and no more."""
    if not may_edit(member, action):
        require(member, Right.CONTRIBUTE)
    edit = parse(ActionEdit, data)
    given = edit.given("base")
    if given.keys() - {"status", "evidence", "completed_on"}:
        require(member, Right.CONTRIBUTE)
    for name, seen in edit.base.given().items():
        if name in given and getattr(action, name) not in (seen, given[name]):
            raise stale_edit(name, getattr(action, name))
    change_action(change, action, _fields(change.study, action, given))


def remove_action(member: Member, action_id: int) -> None:
    with changing(member, Right.LEAD) as change:
        action = action_of(change.study, action_id)
        change.record(
            "action.removed", subject_of(action), action_as_json(action), chain=action.chain
        )
        change.outdates_plans = True
        action.delete()


def _fields(study: Study, action: Action, given: dict[str, Any]) -> dict[str, Any]:
    fields = dict(given)
    if action.owner and given.get("owner") == action.owner.email:
        # Sent back unchanged, which is no fault even if they have left the study.
        fields |= {"owner": action.owner, "owner_name": action.owner_name}
    elif given.get("owner"):
        owner = study.members.filter(user__email=given["owner"], user__is_active=True).first()
        if owner is None:
            message = _("No member has this email. Add them to the team, or give just a name.")
            raise InvalidError.of("owner", "unknown_member", message)
        fields |= {"owner": owner.user, "owner_name": owner.user.name}
    elif given.keys() & {"owner", "owner_name"}:
        fields |= {"owner": None, "owner_name": given.get("owner_name", "")}
    if "expected" in given:
        fields["expected"] = checked_expectations(given["expected"], Criteria(study).facts)
    day, today = given.get("completed_on"), timezone.localdate()
    if given.get("status", action.status) != Action.Status.COMPLETED:
        if day:
            raise InvalidError.of(
                "completed_on", "invalid", _("Only a completed action has this date.")
            )
        fields |= {"completed_on": None} if "status" in given else {}
    elif day and (day - today).days > 1:  # It may be tomorrow already in their time zone.
        raise InvalidError.of("completed_on", "invalid", _("This day is still to come."))
    elif not day and ("completed_on" in given or action.status != Action.Status.COMPLETED):
        fields["completed_on"] = today
    return fields


def enter_achieved(member: Member, data: Any) -> Round:
    with changing(member, Right.LEAD) as change:
        entries = parse(AchievedRatings, data).root
        holder = record_achieved(change, [((row,), entry) for row, entry in enumerate(entries)])
        assert holder is not None
        return holder


def open_after_action_round(member: Member) -> Round:
    with changing(member, Right.LEAD) as change:
        codes = list(dict.fromkeys(action.chain.code for action in awaiting_rating(change.study)))
        if not codes:
            message = _("No completed action is waiting for a new rating.")
            raise ConflictError.of("", "nothing_to_rate", message)
        return open_round(member, {"kind": Round.Kind.AFTER_ACTION.value, "chains": codes})
