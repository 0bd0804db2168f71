from methods.ranking import rank
from risk.document.evidence import document_input
from risk.document.reading import check_document


def ranked(document, method="rpn", **params):
    """The path of the rank command, with no database."""
    return rank(document_input(check_document(document)), method, params)


def places(ranking):
    return [(row["code"], row["rank"]) for row in ranking["rows"]]


def step(ranking, key):
    """A step's rows, by their first cell."""
    [table] = [each for each in ranking["steps"] if each["key"] == key]
    return {row[0]: row[1:] for row in table["rows"]}


def step_rows(ranking, key):
    return next(each["rows"] for each in ranking["steps"] if each["key"] == key)


def measured(*directions):
    return [{"key": f"c{i}", "riskier": riskier} for i, riskier in enumerate(directions)]
