"""What the frame around every page must know of a study. It is read once for each edition."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, Subquery

from risk.judging.rounds import team_rounds
from risk.revisions.changed import changed_since
from risk.studies.editions import cached_by_edition
from risk.studies.models import Study
from risk.worksheet.effects import live_effects
from risk.worksheet.net import effects_that_are_modes
from risk.worksheet.structure import CHAIN


@dataclass(frozen=True)
class StudyFacts:
    has_effects: bool
    has_net: bool
    has_rounds: bool
    revision: int | None
    # An imported revision may be older than the history, which then cannot tell what changed.
    revision_is_imported: bool = False
    changed_since: bool = False


def facts_of(study: Study) -> StudyFacts:
    return cached_by_edition(study, "facts", lambda: _read(study))


def _read(study: Study) -> StudyFacts:
    caused = CHAIN.live(study).filter(caused_by__isnull=False, caused_by__deletion=None)
    row: Any = Study.objects.values(
        has_effects=Exists(live_effects(study)),
        has_net=Exists(effects_that_are_modes(study)) | Exists(caused),
        has_rounds=Exists(team_rounds(study)),
        revision=Subquery(study.revisions.order_by("-number").values("number")[:1]),
    ).get(pk=study.pk)
    if row["revision"] is None:
        return StudyFacts(**row)
    latest = study.revisions.defer("document").get(number=row["revision"])
    return StudyFacts(
        **row, revision_is_imported=latest.imported, changed_since=changed_since(latest)
    )
