"""A revision beside another, or beside the present."""

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.document.comparing import Difference, differences_between
from risk.document.snapshots import Snapshot, present_snapshot
from risk.revisions.services import revision_of
from risk.studies.models import Study
from risk.studies.moments import at_one_moment

PRESENT = "present"


def compare(study: Study, first: str, second: str) -> list[Difference]:
    old, new = (_snapshot(study, state) for state in (first, second))
    # The present has no ranking of record to set against a revision's.
    return differences_between(old, new, with_rankings=PRESENT not in (first, second))


def _snapshot(study: Study, state: str) -> Snapshot:
    if state == PRESENT:
        with at_one_moment(study.pk) as current:
            return present_snapshot(current)
    return Snapshot(revision_of(study, revision_number(state)).document)


def revision_number(state: str) -> int:
    if not (state.isascii() and state.isdecimal() and len(state) < 8):
        raise InvalidError.of("to", "invalid", _("Give a revision's number, or “present”."))
    return int(state)
