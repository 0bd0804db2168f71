from django.db.models import QuerySet

from risk.defects.contradictions import Contradiction, contradictions_among
from risk.defects.models import DefectRecord
from risk.ratings.reading import lines_of
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.structure import Outline


def log_of(study: Study) -> QuerySet[DefectRecord]:
    return study.defects.select_related("chain").order_by("-date", "-pk")


def contradictions_in(study: Study) -> list[Contradiction]:
    criteria = Criteria(study)
    chains = (
        (x.chain.code, x.chain.failure_mode.name, {key: y.value for key, y in x.ratings.items()})
        for x in lines_of(study, criteria, Outline(study).chains())
    )
    return contradictions_among(criteria.facts, chains)
