import urllib.error
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.cases import assert_printed_grey_grades, case
from tests.support.running import Installation


def test_a_separate_worker_gives_the_radiators_printed_grades(installation, redis):
    with redis.running(), installation.serving(), installation.process("worker") as worker:
        lead = installation.account("Lead")
        study = lead.call("POST", "studies/import/", case("radiator"))["id"]
        assert_printed_grey_grades(lambda params: lead.rank(study, "grey", params))
    assert worker.returncode == 0
    assert not list(installation.folder.rglob("*.sqlite3"))


def test_a_ranking_asked_for_while_redis_is_down_is_computed_later(installation, redis):
    with installation.serving():
        lead = installation.account("Patient lead")
        ranking = lead.ask_for_ranking(lead.call("POST", "samples/radiator/")["id"], "rpn")
        assert lead.call("GET", ranking)["status"] == "queued"
        with redis.running(), installation.process("worker"):
            assert lead.finished(ranking)["rows"][0]["score"] == 8 * 2 * 7


@pytest.mark.parametrize("database", ["postgresql", "sqlite"])
def test_of_eight_edits_of_one_cell_at_once_exactly_one_is_saved(tmp_path, request, database):
    url = request.getfixturevalue("postgres_url") if database == "postgresql" else ""
    installation = Installation(tmp_path, DATABASE_URL=url)
    with installation.serving():
        lead = installation.account("Busy lead")
        chains = f"studies/{lead.call('POST', 'samples/radiator/')['id']}/chains/"
        row = f"{chains}{lead.call('GET', chains)['results'][0]['id']}/"

        def edit(text):
            try:
                return lead.call("PATCH", row, {"cause": text, "base": {"cause": ""}})["cause"]
            except urllib.error.HTTPError as error:
                return error.code

        with ThreadPoolExecutor(8) as threads:
            outcomes = list(threads.map(edit, "abcdefgh"))
        assert [outcome for outcome in outcomes if outcome != 409] == [
            lead.call("GET", row)["cause"]
        ]
