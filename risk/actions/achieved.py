"""Ratings after action that the lead enters directly. They go into an after-action round, so the
first ratings stay on record."""

from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from risk.actions.shapes import AchievedValue
from risk.common.errors import ConflictError, InvalidError, Path, Problems, Seen
from risk.common.numbers import figure
from risk.judging.models import Round
from risk.judging.rounds import select_chains, team_rounds
from risk.judging.shapes import CellValue
from risk.ratings.writing import writing
from risk.scales.definitions import CANNOT_JUDGE
from risk.scales.models import Criterion
from risk.studies.changes import Change
from risk.worksheet.models import Chain
from risk.worksheet.structure import CHAIN, ChainFinder, codes_in


def record_achieved(change: Change, entries: Sequence[tuple[Path, CellValue]]) -> Round | None:
    if not entries:
        return None
    study = change.study
    last = team_rounds(study).last()
    if last and last.is_open:
        message = _("Round %d is open. Close it before you enter ratings after action.")
        raise ConflictError.of("", "round_open", message % last.number)
    finder, now = ChainFinder(study, *codes_in(x for _path, x in entries)), timezone.now()
    holder = study.rounds.create(
        number=last.number + 1 if last else 1,
        kind=Round.Kind.AFTER_ACTION,
        is_open=False,
        all_chains=False,
        opened_at=now,
        closed_at=now,
    )
    problems, seen, chains = Problems(), Seen(), []
    with writing(change, finder.subjects) as writer:
        for path, entry in entries:
            with problems.at(*path):
                chain = finder.rated_in(entry)
                criterion, scale = writer.criteria.rated_on_scale(entry.criterion)
                seen.once((chain.ids, criterion.pk), "chain")
                if (span := scale.definition.span_of(entry.value)) == CANNOT_JUDGE:
                    message = _("A rating after action needs a value.")
                    raise InvalidError.of("value", "required", message)
                if isinstance(entry, AchievedValue):
                    _require_seen(criterion, writer.state(chain, criterion).value, entry)
                writer.achieve(holder, chain, criterion, span, entry.reason)
                using = CHAIN.live(study).filter(effect_links__effect=chain.ids[1]).order_by("pk")
                chains += [chain] if isinstance(chain, Chain) else list(using)
        problems.raise_any()
    select_chains(holder, list(dict.fromkeys(chains)))
    return holder


def _require_seen(criterion: Criterion, now: float | None, entry: AchievedValue) -> None:
    if "base" in entry.model_fields_set and entry.base != now:
        message = _("Someone else has changed %(name)s since you saw it. It is now: %(value)s")
        values = {"name": criterion.name, "value": figure(now) or _("empty")}
        raise ConflictError.of("base", "stale_edit", message % values)
