from django.db.models import QuerySet

from risk.defects.contradictions import Contradiction, contradictions
from risk.defects.models import DefectRecord
from risk.ratings.method_input import freeze
from risk.ratings.rule import standing_ratings
from risk.ratings.stored_evidence import whole_evidence
from risk.scales.criteria import Criteria
from risk.studies.models import Study


def log_of(study: Study) -> QuerySet[DefectRecord]:
    return study.defects.select_related("chain").order_by("-date", "-pk")


def contradictions_in(study: Study) -> list[Contradiction]:
    criteria = Criteria(study)
    evidence = whole_evidence(study, criteria, None)
    return contradictions(criteria.facts, freeze(evidence, standing_ratings(evidence)))
