"""The two ways in which blind answers come to count."""

from typing import Any

from django.utils import timezone

from risk.judging.models import THE_TEAM, Round
from risk.judging.rounds import ballots_named, give_turn, open_round_of, reveal_ballot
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
        answers = closing.judgements.visible_to(THE_TEAM)
        answered = set(answers.values_list("chain", "effect").distinct())
        give_turn(answers, writer.next_turn(starts=any(effect for _chain, effect in answered)))
        writer.touch_subjects(answered)
        return closing


def reveal(member: Member, number: int, data: Any) -> Round:
    with changing(member, Right.LEAD) as change, writing(change) as writer:
        judged = open_round_of(change.study, number)
        ballots = [x for listed in ballots_named(judged, data) for x in listed if not x.revealed]
        turn = writer.next_turn(starts=any(ballot.effect_id for ballot in ballots))
        for ballot in ballots:
            reveal_ballot(change, ballot, turn)
            writer.touch_subjects([ballot.ids])
        return judged
