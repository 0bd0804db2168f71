"""The one permission path, under pages and API alike."""

from enum import Enum

from django.utils.translation import gettext as _

from risk.common.errors import ForbiddenError, found
from risk.common.users import User
from risk.studies.models import Member, Role, Study


class Right(Enum):
    READ = frozenset({Role.LEAD, Role.EXPERT, Role.VIEWER})
    CONTRIBUTE = frozenset({Role.LEAD, Role.EXPERT})
    LEAD = frozenset({Role.LEAD})


def member_of(user: User, study_id: int) -> Member:
    """To an outsider, a study does not exist. Nor does a deleted one to anybody."""
    own = Member.objects.select_related("study").filter(
        study=study_id, user=user, study__deleted_at=None
    )
    member = found(own.first() if study_id < 2**63 else None, no_such_study())
    member.user, member.read_at_edition = user, member.study.edition
    return member


def undeleted(study: Study | None) -> Study:
    return found(study if study and not study.deleted_at else None, no_such_study())


def no_such_study() -> str:
    return _("There is no such study, or you are not a member of it.")


def require(member: Member, right: Right) -> None:
    if member.role not in right.value:
        message = (
            _("Only a lead of the study can do this.")
            if right is Right.LEAD
            else _("You are a viewer of this study. Ask a lead to make you an expert.")
        )
        raise ForbiddenError.of("", "forbidden", message)
