"""A customer's workbook expects of the actions what the pages do."""

import csv
import io

import pytest

from tests.support.sheets import cells_of


@pytest.fixture
def lead(cast):
    cast.lead.type_in("1", S=10, O=5, D=4)
    return cast.lead


def act(lead, status="open", **expected):
    action = {"chain": "1", "description": str(expected), "status": status, "expected": expected}
    lead.ok("POST", "actions/", action)


def after_action(lead, heading, form):
    """That column's cells for chain 1, which are the same in the workbook and in CSV."""
    text = lead.download(f"export/?as=csv&form={form}").decode("utf-8-sig")
    tables = [
        cells_of(lead.download(f"export/?as=xlsx&form={form}"))["FMEA"],
        csv.reader(io.StringIO(text)),
    ]
    columns = []
    for rows in map(list, tables):
        headings = next(row for row in rows if row[0] == "Chain code")
        # The standard form has the same heading before and after action.
        column = max(n for n, x in enumerate(headings) if x in (heading, "PFMEA AP"))
        columns.append([str(row[column] or "") for row in rows if row[0] == "1"])
    assert columns[0] == columns[1]
    return columns[0]


def on_the_pages(lead):
    expected = lead.listed("outcomes/")[0]["expected"]
    return expected["rpn"], expected["priority"]


def test_a_further_action_starts_from_what_was_achieved(lead):
    act(lead, "completed", O=2)
    lead.ok("POST", "outcomes/", [{"chain": "1", "criterion": "O", "value": 3}])
    act(lead, D=2)
    for _also_once_the_workbook_is_imported in range(2):
        assert on_the_pages(lead) == (10 * 3 * 2, "L")
        assert after_action(lead, "RPN after action", "aiag-4") == ["120", "60"]
        assert after_action(lead, "AP after action", "aiag-vda") == ["L", "L"]
        lead.study = lead.upload("/studies/import/", lead.download("export/?as=xlsx")).json()["id"]


def test_open_actions_add_up_down_the_rows_and_a_dropped_one_achieves_nothing(lead):
    act(lead, O=3)
    act(lead, "not-implemented", S=1)
    act(lead, D=2, O=4)
    assert on_the_pages(lead) == (10 * 3 * 2, "L")
    assert after_action(lead, "RPN after action", "aiag-4") == ["120", "", "60"]


def test_a_promise_that_was_rated_and_missed_is_not_counted_again(lead):
    act(lead, "completed", O=1)
    lead.ok("POST", "outcomes/", [{"chain": "1", "criterion": "O", "value": 4}])
    act(lead, "completed", D=2)
    assert on_the_pages(lead) == (10 * 4 * 2, "H")
    assert after_action(lead, "RPN after action", "aiag-4") == ["160", "80"]
