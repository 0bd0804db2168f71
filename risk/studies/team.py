"""Who is in a study, and their voices as experts."""

from typing import Any

from django.contrib.auth import get_user_model
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import ConflictError, InvalidError, found
from risk.common.folding import name_key
from risk.common.shapes import parse
from risk.common.users import User
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Expert, Member, Role, Study
from risk.studies.shapes import MemberEdit, NewMember


def voice_of(member: Member) -> Expert:
    """The member's expert, made on first need. Call it inside a change."""
    experts = Expert.objects.filter(study_id=member.study_id)
    if expert := experts.filter(user=member.user).first():
        return expert
    user = member.user
    return _new_voice(member.study_id, user=user, name=user.name, discipline=member.discipline)


def voice_without_login(change: Change, name: str) -> Expert:
    """For someone whose answers the lead hands in. One person must not get two voices."""
    for expert in change.study.experts.all():
        if name_key(expert.name) == name_key(name):
            if expert.user_id:
                message = _("A member has this name. Choose them as the expert instead.")
                raise InvalidError.of("name", "duplicate", message)
            return expert
    change.record("expert.added", name)
    return _new_voice(change.study.pk, name=name, imported=True)


def _new_voice(study_id: int, **fields: Any) -> Expert:
    taken = set(Expert.objects.filter(study_id=study_id).values_list("key", flat=True))
    limits.check_count(len(taken) + 1, limits.EXPERTS, _("experts"))
    key = next(f"E{n}" for n in range(1, len(taken) + 2) if f"E{n}" not in taken)
    return Expert.objects.create(study_id=study_id, key=key, **fields)


def admit(change: Change, user: User, role: str, discipline: str, action: str) -> Member:
    member = change.study.members.create(user=user, role=role, discipline=discipline)
    _align_voice(member)
    change.record(action, user.name, after={"role": role, "discipline": discipline})
    return member


def add_member(lead: Member, data: Any) -> Member:
    with changing(lead, Right.LEAD) as change:
        given = parse(NewMember, data)
        user = get_user_model().objects.filter(email=given.email, is_active=True).first()
        if user is None:
            message = _("Nobody has an account with this email. Send them an invitation link.")
            raise InvalidError.of("email", "unknown_user", message)
        if change.study.members.filter(user=user).exists():
            raise ConflictError.of("email", "already_member", _("They are a member already."))
        return admit(change, user, given.role, given.discipline, "member.added")


def edit_member(lead: Member, member_id: int, data: Any) -> Member:
    with changing(lead, Right.LEAD) as change:
        member = _member(change.study, member_id)
        values = parse(MemberEdit, data).given()
        if values.get("role", Role.LEAD) != Role.LEAD:
            _require_another_lead(member)
        change.update(member, values, "member.edited", member.user.name)
        _align_voice(member)
        return member


def remove_member(lead: Member, member_id: int) -> None:
    with changing(lead, Right.LEAD) as change:
        member = _member(change.study, member_id)
        _require_another_lead(member)
        before = {"role": member.role, "discipline": member.discipline}
        change.record("member.removed", member.user.name, before)
        member.delete()


def _member(study: Study, member_id: int) -> Member:
    return found(study.members.filter(pk=member_id).first(), _("The study has no such member."))


def _require_another_lead(member: Member) -> None:
    if (
        not member.study.members.filter(role=Role.LEAD, user__is_active=True)
        .exclude(pk=member.pk)
        .exists()
    ):
        message = _("A study needs a lead. Make someone else a lead first.")
        raise ConflictError.of("role", "last_lead", message)


def _align_voice(member: Member) -> None:
    # An expert is expected to answer from the start; a lead only once they choose to.
    if member.role == Role.EXPERT:
        voice_of(member)
    member.study.experts.filter(user=member.user).update(discipline=member.discipline)
