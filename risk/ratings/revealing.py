"""The two ways in which blind answers come to count."""

from typing import Any

from django.utils import timezone

from risk.common.shapes import parse
from risk.judging.models import Round
from risk.judging.rounds import RoundChains, open_round_of
from risk.judging.shapes import ChainCodes
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member


def close_round(member: Member, number: int) -> Round:
    with changing(member, Right.LEAD) as change:
        closing = open_round_of(change.study, number)
        closing.is_open, closing.closed_at = False, timezone.now()
        closing.save()
        change.record("round.closed", str(number))
        change.outdates_rankings = True
        return closing


def reveal(member: Member, number: int, data: Any) -> Round:
    with changing(member, Right.LEAD) as change:
        judged = open_round_of(change.study, number)
        codes = parse(ChainCodes, data).chains
        chains = RoundChains(judged, set(codes))
        for chain in chains.find_each(codes, "chains"):
            ballot = chains.ballot(chain)
            if ballot.revealed:
                continue
            ballot.revealed = True
            ballot.save()
            judged.judgements.filter(chain=chain).update(revealed=True)
            judged.priorities.filter(chain=chain).update(revealed=True)
            change.study.history.filter(blind_in=judged, chain=chain).update(blind_in=None)
            after = {"round": number, "ballot": ballot.number}
            change.record("chain.revealed", chain.code, after=after, chain=chain)
            change.outdates_rankings = True
        return judged
