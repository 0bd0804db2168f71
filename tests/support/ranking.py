from methods.ranking import rank
from risk.exchange.document_evidence import document_evidence
from risk.exchange.reading import check_document
from risk.judging.evidence import frozen_input


def ranked(document, method="rpn", **params):
    """The path of the rank command, with no database."""
    return rank(frozen_input(document_evidence(check_document(document))), method, params)


def places(ranking):
    return [(row["code"], row["rank"]) for row in ranking["rows"]]
