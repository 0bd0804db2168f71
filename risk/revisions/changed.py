"""Whether the analysis has moved on from a revision."""

from django.db.models import Q

from risk.revisions.models import Revision
from risk.studies.models import HistoryEntry

# History entries of these kinds leave the analysis as a revision froze it.
BESIDE_THE_ANALYSIS = (
    *("revision.", "ranking.", "comparison.", "invitation.", "member.", "expert.added"),
    *("comment.", "workshop.", "ballot.", "round.opened", "edit.clashed"),
    *("study.reviewed", "study.deleted", "study.restored"),
)


def changed_since(revision: Revision) -> bool:
    """A blind answer counts once it is revealed, which has an entry of its own."""
    beside = Q(action="study.edited") & (Q(after={"archived": True}) | Q(after={"archived": False}))
    for start in BESIDE_THE_ANALYSIS:
        beside |= Q(action__startswith=start)
    later = HistoryEntry.objects.filter(study=revision.study_id, at__gt=revision.frozen_at)
    return later.filter(blind_in=None).exclude(beside).exists()
