"""A revision beside another, or beside the present."""

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.document.comparing import Difference, Json, differences_between
from risk.document.exporting import export_state
from risk.document.snapshots import Snapshot
from risk.revisions.services import revision_of
from risk.studies.models import Study
from risk.studies.moments import at_one_moment

PRESENT = "present"


def document_at(study: Study, state: str) -> Json:
    if state == PRESENT:
        with at_one_moment(study.pk) as current:
            return export_state(current, None)
    if not (state.isascii() and state.isdecimal() and len(state) < 8):
        raise InvalidError.of("to", "invalid", _("Give a revision's number, or “present”."))
    document: Json = revision_of(study, int(state)).document
    return document


def compare(study: Study, first: str, second: str) -> list[Difference]:
    old, new = (Snapshot(document_at(study, state)) for state in (first, second))
    # The present has no ranking of record to set against a revision's.
    return differences_between(old, new, with_rankings=PRESENT not in (first, second))
