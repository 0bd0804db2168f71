from django.db.models import QuerySet

from risk.defects.contradictions import Contradiction, contradictions
from risk.defects.models import DefectRecord
from risk.rankings.inputs import stored_input
from risk.scales.criteria import Criteria
from risk.studies.models import Study


def log_of(study: Study) -> QuerySet[DefectRecord]:
    return study.defects.select_related("chain").order_by("-date", "-pk")


def contradictions_in(study: Study) -> list[Contradiction]:
    return contradictions(Criteria(study).facts, stored_input(study))
