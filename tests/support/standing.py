"""Holds the table of standing values against the rule."""

from dataclasses import asdict

from risk.models import Study
from risk.rankings.inputs import stored_input
from risk.ratings import warnings
from risk.ratings.reading import lines_from, lines_of, open_warnings
from risk.ratings.stored_evidence import stored_evidence
from risk.scales.criteria import Criteria
from risk.worksheet.structure import Outline

OPEN_POINTS = (warnings.DISPUTED, warnings.CONTESTED, warnings.TO_REVIEW)


def whole(line):
    cells = {key: asdict(state) for key, state in line.ratings.items()}
    return line.chain.code, cells, line.rpn, line.priority, line.high_severity


def assert_table_is_the_rule():
    for study in Study.objects.all():
        criteria, chains = Criteria(study), Outline(study).chains()
        by_rule = lines_from(stored_evidence(study, criteria, chains), chains)
        assert list(map(whole, lines_of(study, criteria, chains))) == list(map(whole, by_rule))
        of_a_ranking = [x for x in stored_input(study)["warnings"] if x.startswith(OPEN_POINTS)]
        assert open_warnings(study) == of_a_ranking
