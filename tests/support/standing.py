"""Holds the table of standing values against the rule."""

from dataclasses import asdict

from risk.common.folding import name_key
from risk.document.evidence import document_evidence
from risk.document.exporting import export_state
from risk.document.reading import check_document
from risk.models import Study
from risk.rankings.inputs import stored_input
from risk.ratings import warnings
from risk.ratings.open_points import open_warnings
from risk.ratings.reading import lines_from, lines_of, severities_of
from risk.ratings.stored_evidence import stored_evidence
from risk.ratings.values import CellState, effect_severities
from risk.scales.criteria import Criteria
from risk.worksheet.effects import effects_by_chain, live_effects
from risk.worksheet.structure import Outline
from risk.worksheet.text_lines import lines_in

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
        if study.turn:
            in_document = document_evidence(check_document(export_state(study, None)))
            assert list(map(whole, lines_from(in_document, chains))) == list(map(whole, by_rule))
        effects = list(live_effects(study))
        evidence = stored_evidence(study, criteria, [], None, [each.pk for each in effects])
        by_rule, stored = effect_severities(evidence), severities_of(study, effects)
        for effect in effects:
            assert asdict(stored[effect.pk]) == asdict(by_rule.get(effect.code, CellState()))
        assert_records_are_the_lines(study)


def assert_records_are_the_lines(study):
    everything = list(study.chains.all())
    effects = effects_by_chain(study, [chain.pk for chain in everything])
    for chain in everything:
        assert [name_key(x.text) for x in effects[chain.pk]] == list(lines_in(chain.effect))
    for process in study.processes.prefetch_related("functions"):
        texts = [x.text for x in process.functions.all() if x.text]
        assert texts == list(lines_in(process.function).values())
