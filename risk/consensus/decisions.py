"""What the lead decides: agreed ratings, and a further round on what is still disputed."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from pydantic import RootModel

from risk.common.errors import ConflictError, InvalidError, Problems, Seen
from risk.common.shapes import parse
from risk.consensus.agreement import Agreement
from risk.consensus.review import Cell, Review, Vote
from risk.judging import rounds
from risk.judging.judgements import rating_in_history
from risk.judging.models import Round
from risk.judging.shapes import CellValue
from risk.ratings.models import AgreedRating
from risk.scales.criteria import Criteria
from risk.scales.definitions import CANNOT_JUDGE
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member


class AgreedRatings(RootModel[list[CellValue]]):
    pass


def agreed_in(judged: Round) -> QuerySet[AgreedRating]:
    live = judged.agreed.filter(chain__deletion=None)
    return live.select_related("chain", "criterion").order_by("pk")


def record_agreed(member: Member, number: int, data: Any) -> list[AgreedRating]:
    """All or none. The judgements stay as they are."""
    with changing(member, Right.LEAD) as change:
        judged = rounds.round_of(change.study, number)
        return _record(change, judged, parse(AgreedRatings, data).root)


def accept_undisputed(member: Member, number: int) -> list[AgreedRating]:
    """Each takes its median answer, the narrowest if several are."""
    with changing(member, Right.LEAD) as change:
        judged = rounds.round_of(change.study, number)
        entries = [
            CellValue(
                chain=cell.chain.code,
                criterion=cell.criterion.key,
                value=_median_answer(cell),
                reason=_("Undisputed: the median of %d answers.") % len(cell.rated),
            )
            for cell in Agreement.of(judged).undisputed
        ]
        return _record(change, judged, entries)


def _median_answer(cell: Cell) -> Any:
    def distance(vote: Vote) -> tuple[float, float]:
        return abs(vote.middle - (cell.median or 0)), vote.ends[1] - vote.ends[0]

    return min(cell.rated, key=distance).value


def open_further_round(member: Member, number: int) -> Round:
    """Its chains are in the order of the agenda, which a workshop then follows."""
    with changing(member, Right.LEAD) as change:
        agenda = Agreement.of(rounds.round_of(change.study, number)).agenda
        if not agenda:
            raise ConflictError.of("", "nothing_disputed", _("No cell of this round is disputed."))
        chains = list(dict.fromkeys(cell.chain for cell in agenda))
        opened = rounds.open_round(
            member, {"kind": "follow-up", "chains": [c.code for c in chains]}
        )
        # Or confirming an earlier answer would undo what the team has settled on these chains.
        for cell in Review(opened, chains).standing_cells():
            if cell.agreed and not cell.contested:
                cell.agreed.pk, cell.agreed.round, cell.agreed.ballot = None, opened, 0
                cell.agreed.save()
                after = {"value": cell.agreed_value, "round": opened.number}
                subject = f"{cell.chain.code}, {cell.criterion.name}"
                change.record("agreed_rating.carried_over", subject, after=after, chain=cell.chain)
        return opened


def _record(change: Change, judged: Round, entries: list[CellValue]) -> list[AgreedRating]:
    criteria, chains = (
        Criteria(change.study),
        rounds.RoundChains(judged, {e.chain for e in entries}),
    )
    stored = {(each.chain_id, each.criterion_id): each for each in judged.agreed.all()}
    problems, seen, saved = Problems(), Seen(), []
    for row, entry in enumerate(entries):
        with problems.at(row):
            chain = chains.find(entry.chain)
            criterion, scale = criteria.rated_on_scale(entry.criterion)
            seen.once((chain.pk, criterion.pk), "chain")
            old, new = stored.get((chain.pk, criterion.pk)), None
            if not entry.clear:
                low, high = span = scale.definition.span_of(entry.value)
                if span == CANNOT_JUDGE:
                    raise InvalidError.of("value", "required", _("An agreed rating needs a value."))
                if not entry.reason.strip():
                    raise InvalidError.of(
                        "reason", "required", _("Say why the team agreed on this.")
                    )
                new = AgreedRating(round=judged, chain=chain, criterion=criterion, scale=scale)
                new.low, new.high, new.reason = low, high, entry.reason
                new.ballot, new.recorded_by = chains.ballot(chain).number, change.user.name
                saved.append(new)
            before, after = (rating_in_history(x, criteria) if x else {} for x in (old, new))
            if old:
                old.delete()
            if before != after or (old and new and old.ballot != new.ballot):
                action = "agreed_rating.recorded" if new else "agreed_rating.withdrawn"
                change.record(action, f"{chain.code}, {criterion.name}", before, after, chain=chain)
                change.outdates_rankings = True
    problems.raise_any()
    return AgreedRating.objects.bulk_create(saved, batch_size=1000)
