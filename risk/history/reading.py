from django.db.models import Q, QuerySet

from risk.history.models import HistoryEntry
from risk.studies.models import Member

STILL_BLIND = Q(blind_in__is_open=True)


def history_for(member: Member, chain_code: str = "") -> QuerySet[HistoryEntry]:
    """Newest first, without other people's unrevealed answers.

    Those are left out whole: even the times and number of changes hint at what was answered.
    """
    entries = member.study.history.filter(~STILL_BLIND | Q(actor=member.user))
    if chain_code:
        entries = entries.filter(chain__code=chain_code)
    return entries.select_related("chain").order_by("-pk")
