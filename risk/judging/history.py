from django.db.models import Q, QuerySet

from risk.judging.names import ANSWER_ENTRIES
from risk.studies.models import HistoryEntry, Member, Study


def withheld_entries(study: Study) -> Q:
    still_blind = Q(blind_in__is_open=True)
    return still_blind | ANSWER_ENTRIES if study.hide_names else still_blind


def history_for(member: Member, chain_code: str = "") -> QuerySet[HistoryEntry]:
    """Newest first, without others' unrevealed answers, or any of theirs if names are hidden.

    Those are left out whole: even the times and number of changes hint at what was answered.
    """
    entries = member.study.history.filter(~withheld_entries(member.study) | Q(actor=member.user))
    if chain_code:
        own = Q(chain__code=chain_code)
        made_here = member.study.history.filter(own, action="chain.added").exists()
        is_imported = not made_here and member.study.chains.filter(code=chain_code).exists()
        effects = member.study.effects.filter(links__chain__code=chain_code).values("code")
        own |= Q(effect__in=effects)
        # A chain that came with a file has no entry of its own for that.
        entries = entries.filter(own | Q(action="study.imported") if is_imported else own)
    return entries.select_related("chain").order_by("-pk")
