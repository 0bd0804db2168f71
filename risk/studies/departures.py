"""What becomes of a person's studies when an administrator deactivates them.

Deleted ones count too, so that each can be restored, and comes back without the person's links.
"""

from django.db.models import QuerySet
from django.utils import timezone

from risk.common.users import User
from risk.studies.changes import recording
from risk.studies.models import Invitation, Member, Role
from risk.studies.team import admit


def led_alone(user: User) -> QuerySet[Member]:
    others = Member.objects.filter(role=Role.LEAD, user__is_active=True).exclude(user=user)
    return Member.objects.filter(user=user, role=Role.LEAD).exclude(
        study__in=others.values("study")
    )


def refresh_studies(admin: User, user: User) -> None:
    """A workshop waits for active users alone, so its screens must look again."""
    for study_id in user.memberships.order_by("study").values_list("study", flat=True):
        with recording(study_id, admin, even_deleted=True) as change:
            change.is_visible = True


def withdraw_invitations(admin: User, user: User) -> None:
    """With a link that they made themselves, they could come back under another name."""
    for invitation in Invitation.objects.filter(inviter=user, revoked_at=None):
        if invitation.status == "active":
            with recording(invitation.study_id, admin, even_deleted=True) as change:
                Invitation.objects.filter(pk=invitation.pk).update(revoked_at=timezone.now())
                change.record("invitation.revoked", f"#{invitation.pk}")


def hand_over_studies(admin: User, user: User, successor: User) -> None:
    for study_id in list(led_alone(user).values_list("study", flat=True)):
        with recording(study_id, admin, even_deleted=True) as change:
            if member := change.study.members.filter(user=successor).first():
                change.update(member, {"role": Role.LEAD}, "member.edited", successor.name)
            else:
                admit(change, successor, Role.LEAD, "", "member.added")
