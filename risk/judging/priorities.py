"""An expert's own high, medium or low for a chain."""

from typing import Any

from django.db.models import QuerySet

from risk.common.errors import Problems, Seen
from risk.common.queries import at_least
from risk.common.shapes import parse
from risk.judging.models import Ask, Priority, Round
from risk.judging.rounds import RoundChains, open_round_of, require_asked
from risk.judging.shapes import OwnPriorities
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member
from risk.studies.team import voice_of


def visible_priorities(member: Member, judged: Round) -> QuerySet[Priority]:
    return judged.priorities.visible_to(member).filter(chain__deletion=None)


def save_priorities(member: Member, number: int, data: Any) -> None:
    with changing(member, Right.CONTRIBUTE) as change:
        judged = open_round_of(change.study, number)
        require_asked(judged, Ask.PRIORITIES)
        entries = parse(OwnPriorities, data).root
        codes = {entry.chain for entry in entries}
        chains, expert = RoundChains(judged, codes), voice_of(member)
        own = at_least(judged.priorities.filter(expert=expert), "chain__code", codes)
        stored = {(each.chain_id, each.ballot): each for each in own}
        problems, seen = Problems(), Seen()
        for row, entry in enumerate(entries):
            with problems.at(row):
                chain = chains.find(entry.chain)
                seen.once(chain.pk, "chain")
                chains.require_blind(chain, entry.ballot)
                ballot = chains.ballot(chain).number
                old = stored.get((chain.pk, ballot))
                if entry.value == (old and old.value):
                    continue
                if old:
                    old.delete()
                if entry.value:
                    judged.priorities.create(
                        expert=expert, chain=chain, ballot=ballot, value=entry.value
                    )
                change.record(
                    "priority.saved" if entry.value else "priority.withdrawn",
                    chain.code,
                    {"value": old.value} if old else {},
                    {"value": entry.value} if entry.value else {},
                    chain=chain,
                    blind_in=judged,
                )
        problems.raise_any()
