"""The whole input of a ranking."""

from methods.core.inputs import MethodInput
from risk.defects.contradictions import contradiction_warnings
from risk.ratings.evidence import Evidence
from risk.ratings.method_input import freeze
from risk.ratings.opinions import Opinions, frozen_opinions
from risk.ratings.rule import standing_ratings
from risk.ratings.stored_evidence import stored_opinions, whole_evidence
from risk.scales.criteria import Criteria
from risk.studies.models import Study


def frozen_input(evidence: Evidence, opinions: Opinions) -> MethodInput:
    ratings = freeze(evidence, standing_ratings(evidence))
    ratings["warnings"] += contradiction_warnings(evidence.criteria, ratings)
    return {**ratings, **frozen_opinions(evidence, opinions)}


def stored_input(study: Study, as_of: int | None = None) -> MethodInput:
    criteria = Criteria(study)
    evidence = whole_evidence(study, criteria, as_of)
    return frozen_input(evidence, stored_opinions(study, criteria, list(evidence.round_kinds)))
