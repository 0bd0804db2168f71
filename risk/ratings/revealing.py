"""The two ways in which blind answers come to count."""

from typing import Any

from django.utils import timezone

from risk.common.shapes import parse
from risk.judging.models import THE_TEAM, Round
from risk.judging.rounds import RoundChains, open_round_of, reveal_ballot
from risk.judging.shapes import ChainCodes
from risk.ratings.writing import writing
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member


def close_round(member: Member, number: int) -> Round:
    with changing(member, Right.LEAD) as change, writing(change) as writer:
        closing = open_round_of(change.study, number)
        closing.is_open, closing.closed_at = False, timezone.now()
        closing.save()
        change.record("round.closed", str(number))
        answered = closing.judgements.visible_to(THE_TEAM).values_list("chain", flat=True)
        writer.touch(answered.distinct())
        return closing


def reveal(member: Member, number: int, data: Any) -> Round:
    with changing(member, Right.LEAD) as change, writing(change) as writer:
        judged = open_round_of(change.study, number)
        codes = parse(ChainCodes, data).chains
        chains = RoundChains(judged, set(codes))
        for chain in chains.find_each(codes, "chains"):
            if not (ballot := chains.ballot(chain)).revealed:
                reveal_ballot(change, ballot)
                writer.touch([chain.pk])
        return judged
