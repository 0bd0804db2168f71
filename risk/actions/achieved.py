"""Ratings after action that the lead enters directly. They go into an after-action round, so the
first ratings stay on record."""

from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from risk.common.errors import ConflictError, InvalidError, Path, Problems, Seen
from risk.common.queries import at_least
from risk.judging.judgements import rating_in_history
from risk.judging.models import Round
from risk.judging.rounds import select_chains, team_rounds
from risk.judging.shapes import CellValue
from risk.ratings.models import AgreedRating
from risk.ratings.reading import lines_of
from risk.scales.criteria import Criteria
from risk.scales.definitions import CANNOT_JUDGE
from risk.studies.changes import Change
from risk.worksheet.structure import CHAIN, ChainFinder, Outline


def record_achieved(change: Change, entries: Sequence[tuple[Path, CellValue]]) -> Round | None:
    if not entries:
        return None
    study, criteria = change.study, Criteria(change.study)
    last = team_rounds(study).last()
    if last and last.is_open:
        message = _("Round %d is open. Close it before you enter ratings after action.")
        raise ConflictError.of("", "round_open", message % last.number)
    ratings = _checked(change, criteria, entries)
    chains = list({rating.chain.pk: rating.chain for rating in ratings}.values())
    wanted = {chain.pk for chain in chains}
    listed = Outline(study).in_order(at_least(CHAIN.live(study), "pk", wanted))
    standing = {line.chain.pk: line.ratings for line in lines_of(study, criteria, listed)}
    now = timezone.now()
    holder = study.rounds.create(
        number=last.number + 1 if last else 1,
        kind=Round.Kind.AFTER_ACTION,
        is_open=False,
        all_chains=False,
        opened_at=now,
        closed_at=now,
    )
    select_chains(holder, chains)
    for rating in ratings:
        rating.round = holder
        value = standing[rating.chain.pk][rating.criterion.key].value
        change.record(
            "rating.achieved",
            f"{rating.chain.code}, {rating.criterion.name}",
            {} if value is None else {"value": value},
            rating_in_history(rating, criteria) | {"round": holder.number},
            chain=rating.chain,
        )
    AgreedRating.objects.bulk_create(ratings, batch_size=1000)
    change.outdates_rankings = True
    return holder


def _checked(
    change: Change, criteria: Criteria, entries: Sequence[tuple[Path, CellValue]]
) -> list[AgreedRating]:
    finder = ChainFinder(change.study, {entry.chain for _path, entry in entries})
    problems, seen, ratings = Problems(), Seen(), []
    for path, entry in entries:
        with problems.at(*path):
            chain = finder.find(entry.chain)
            criterion, scale = criteria.rated_on_scale(entry.criterion)
            seen.once((chain.pk, criterion.pk), "chain")
            low, high = span = scale.definition.span_of(entry.value)
            if span == CANNOT_JUDGE:
                raise InvalidError.of(
                    "value", "required", _("A rating after action needs a value.")
                )
            cell = {
                "chain": chain,
                "criterion": criterion,
                "scale": scale,
                "low": low,
                "high": high,
            }
            ratings.append(AgreedRating(**cell, reason=entry.reason, recorded_by=change.user.name))
    problems.raise_any()
    return ratings
