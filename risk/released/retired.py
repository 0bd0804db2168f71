"""Released names that the product has no more use for, built on what replaced them."""

from typing import Any, NamedTuple

from risk.common.errors import found
from risk.common.users import User
from risk.judging.models import Round
from risk.judging.rounds import round_of
from risk.studies.access import member_of, no_such_study
from risk.studies.models import Study

MEMBERSHIP = (
    "FROM risk_member JOIN risk_study ON study_id = risk_study.id"
    " WHERE study_id = %s AND user_id = %s"
)
OWN_ANSWERS = (
    "FROM risk_judgement WHERE round_id = %s AND expert_id = %s AND chain_id BETWEEN %s AND %s"
)
USABLE_TOKEN = (
    "FROM accounts_apitoken JOIN accounts_user ON user_id = accounts_user.id"
    " WHERE digest = %s AND revoked_at IS NULL AND is_active"
)
VOTES = (
    "SELECT expert_id, count(*) FROM risk_judgement"
    " WHERE round_id = %s AND chain_id = %s AND ballot = %s GROUP BY expert_id"
)


class Marks(NamedTuple):
    pulse: int
    edition: Any


def marks_for(user: User, study_id: int) -> Marks:
    study = member_of(user, study_id).study
    return Marks(study.pulse, study.edition)


def round_with_study(study_id: int, number: int) -> Round:
    return round_of(found(Study.objects.filter(pk=study_id).first(), no_such_study()), number)


def first_found(things: list[Any], message: str) -> Any:
    return found(things[0] if things else None, message)
