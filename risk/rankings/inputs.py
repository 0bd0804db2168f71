"""The whole input of a ranking."""

from typing import Any

from risk.defects.contradictions import contradiction_warnings
from risk.judging.evidence import Evidence, freeze, standing_ratings
from risk.judging.opinions import Opinions, frozen_opinions
from risk.judging.stored_evidence import stored_evidence, stored_opinions
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.structure import Outline


def frozen_input(evidence: Evidence, opinions: Opinions) -> dict[str, Any]:
    frozen = freeze(evidence, standing_ratings(evidence)) | frozen_opinions(evidence, opinions)
    frozen["warnings"] += contradiction_warnings(evidence.criteria, frozen)
    return frozen


def stored_input(study: Study, as_of: int | None = None) -> dict[str, Any]:
    criteria = Criteria(study)
    evidence = stored_evidence(study, criteria, Outline(study).chains(), as_of, whole=True)
    return frozen_input(evidence, stored_opinions(study, criteria, list(evidence.round_kinds)))
