"""What the frame around every page must know of a study: one query for each edition."""

from dataclasses import dataclass
from typing import Any

from django.core.cache import cache
from django.db.models import Exists, Q, Subquery

from risk.judging.rounds import team_rounds
from risk.studies.models import Study
from risk.worksheet.effects import live_effects
from risk.worksheet.net import effects_that_are_modes
from risk.worksheet.structure import CHAIN

# History entries of these kinds leave the analysis as a revision froze it.
BESIDE_THE_ANALYSIS = (
    *("revision.", "ranking.", "comparison.", "invitation.", "member.", "expert.added"),
    *("comment.", "workshop.", "ballot.", "round.opened", "edit.clashed"),
    *("study.reviewed", "study.deleted", "study.restored"),
)


@dataclass(frozen=True)
class StudyFacts:
    has_effects: bool
    has_net: bool
    has_rounds: bool
    revision: int | None
    # An imported revision may be older than the history, which then cannot tell what changed.
    revision_is_imported: bool
    changed_since: bool


def facts_of(study: Study) -> StudyFacts:
    facts = cache.get_or_set(f"facts:{study.pk}:{study.edition}", lambda: _read(study), 3600)
    assert facts is not None
    return facts


def _read(study: Study) -> StudyFacts:
    latest = study.revisions.order_by("-number")[:1]
    caused = CHAIN.live(study).filter(caused_by__isnull=False, caused_by__deletion=None)
    row: Any = Study.objects.values(
        has_effects=Exists(live_effects(study)),
        has_net=Exists(effects_that_are_modes(study)) | Exists(caused),
        has_rounds=Exists(team_rounds(study)),
        revision=Subquery(latest.values("number")),
        revision_is_imported=Exists(
            latest.model.objects.filter(pk=latest.values("pk"), imported=True)
        ),
        frozen_at=Subquery(latest.values("frozen_at")),
        changed_at=_last_change(study),
    ).get(pk=study.pk)
    frozen_at, changed_at = row.pop("frozen_at"), row.pop("changed_at")
    return StudyFacts(
        **row, changed_since=bool(frozen_at and changed_at and changed_at > frozen_at)
    )


def _last_change(study: Study) -> Subquery:
    """A blind answer counts once it is revealed, which has an entry of its own."""
    beside = Q(action="study.edited") & (Q(after={"archived": True}) | Q(after={"archived": False}))
    for start in BESIDE_THE_ANALYSIS:
        beside |= Q(action__startswith=start)
    entries = study.history.filter(blind_in=None).exclude(beside)
    return Subquery(entries.order_by("-pk").values("at")[:1])
