"""A document's defect log. With a period, the six criteria follow the log, as on the server."""

from collections import defaultdict

from risk.common.errors import InvalidError, Problems, Seen
from risk.defects.summing import CRITERIA, key_taken, summed, unit_of
from risk.document.checked import Checked
from risk.document.shapes import (
    DocumentCriterion,
    DocumentMeasurement,
    DocumentRound,
    StudyDocument,
)
from risk.judging.models import WORKSHEET_ROUND


def add_summed_criteria(document: StudyDocument) -> None:
    if document.defect_period is None:
        return
    existing = {criterion.key: criterion for criterion in document.criteria}
    for key, name in CRITERIA.items():
        if key not in existing:
            unit = unit_of(key, document.defect_period.currency)
            document.criteria.append(DocumentCriterion(key=key, name=name, unit=unit))
        elif existing[key].scale:
            raise InvalidError.of("defect_period", "key_taken", key_taken(key))


def check_defects(checked: Checked, problems: Problems) -> None:
    document, seen, by_chain = checked.document, Seen(), defaultdict(list)
    for position, record in enumerate(document.defects):
        with problems.at("defects", position):
            checked.require_chain(record.chain)
            seen.once(record.external_id, "external_id")
            by_chain[record.chain].append(record)
    if document.defect_period is None:
        return
    first = DocumentRound(number=WORKSHEET_ROUND, kind="initial", asks=["ratings"])
    checked.rounds = {WORKSHEET_ROUND: first} | checked.rounds
    for judged in checked.rounds.values():
        judged.measurements = [m for m in judged.measurements if m.criterion not in CRITERIA]
    checked.rounds[WORKSHEET_ROUND].measurements += [
        DocumentMeasurement(chain=chain, criterion=key, value=value)
        for chain, records in by_chain.items()
        for key, value in summed(records, document.defect_period).items()
    ]
