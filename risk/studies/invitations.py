from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from risk.common.errors import NotFoundError, found
from risk.common.secrets import digest_of, new_secret
from risk.common.shapes import parse
from risk.common.users import User
from risk.studies.access import Right, require
from risk.studies.changes import changing, recording
from risk.studies.models import Invitation, Member
from risk.studies.shapes import NewInvitation
from risk.studies.team import admit


def invitations_of(lead: Member) -> QuerySet[Invitation]:
    require(lead, Right.LEAD)
    return lead.study.invitations.order_by("-pk")


def invite(lead: Member, data: Any) -> tuple[Invitation, str]:
    """The invitation, and its secret, which is not stored and so can be shown only now."""
    with changing(lead, Right.LEAD) as change:
        given = parse(NewInvitation, data)
        secret = new_secret()
        invitation = change.study.invitations.create(
            **given.model_dump(exclude={"days"}),
            digest=digest_of(secret),
            invited_by=lead.user.name,
            inviter=lead.user,
            expires_at=timezone.now() + timedelta(days=given.days),
        )
        change.record("invitation.created", f"#{invitation.pk}", after=given.model_dump())
        return invitation, secret


def is_local(link: str) -> bool:
    """Such a link opens on the server alone, so it is of no use to anyone it is sent to."""
    return urlsplit(link).hostname in ("localhost", "127.0.0.1", "::1")


def link_for(request: HttpRequest, secret: str) -> str:
    return request.build_absolute_uri(reverse("join", args=[secret]))


def revoke(lead: Member, invitation_id: int) -> None:
    with changing(lead, Right.LEAD) as change:
        matching = change.study.invitations.filter(pk=invitation_id)
        found(matching.first(), _("The study has no such invitation."))
        if matching.filter(revoked_at=None).update(revoked_at=timezone.now()):
            change.record("invitation.revoked", f"#{invitation_id}")


def usable(secret: str) -> Invitation:
    known = Invitation.objects.select_related("study").filter(study__deleted_at=None)
    invitation = found(
        known.filter(digest=digest_of(secret)).first(),
        _("This invitation link is not known. Check that you have the whole link."),
    )
    refusals = {
        "revoked": _("This invitation was withdrawn. Ask the study's lead for a new one."),
        "expired": _("This invitation has expired. Ask the study's lead for a new one."),
        "used": _("This invitation has been used. If that was you, sign in to find the study."),
    }
    if invitation.status in refusals:
        raise NotFoundError.of("", invitation.status, refusals[invitation.status])
    return invitation


def accept(user: User, secret: str) -> Member:
    with recording(usable(secret).study_id, user) as change:
        invitation = usable(secret)  # Again, now that nobody else can be using it.
        # A lead who tries their own link keeps their role, and the link stays good.
        if member := change.study.members.filter(user=user).first():
            return member
        invitation.uses += 1
        invitation.save(update_fields=["uses"])
        return admit(change, user, invitation.role, invitation.discipline, "member.joined")
