"""Real processes are killed, frozen and restarted. Each is one that the test has started."""

import json
import signal
import time
import urllib.error

import psycopg
import pytest

from tests.support.cases import case
from tests.support.crowd import Scoring, round_for, stored_answers
from tests.support.running import Installation, wait_for

RADIATOR_TOP = 8 * 2 * 7


def long_ranking(lead):
    """Long enough to be caught in the middle."""
    document = case("weaving") | {"experts": [{"key": x} for x in "abc"]}
    codes = [str(n) for n in range(400)]
    document["processes"] = [{"failure_modes": [{"chains": [{"code": x} for x in codes]}]}]
    answers = [
        {
            "expert": expert,
            "chain": code,
            "criterion": key,
            "value": (int(code) * step + n) % 10 + 1,
        }
        for code in codes
        for n, expert in enumerate("abc")
        for key, step in zip("SOD", (1, 3, 7), strict=True)
    ]
    study = lead.call("POST", "studies/import/", document | {"rounds": [{"judgements": answers}]})[
        "id"
    ]
    return lead.ask_for_ranking(study, "fuzzy-todim", {"stability": True, "draws": 200})


def wait_until_running(lead, ranking):
    wait_for(lambda: lead.call("GET", ranking)["status"] != "queued", "a worker")
    assert lead.call("GET", ranking)["status"] == "running"


def on_runs(installation, statement="SELECT status, attempts FROM methods_run"):
    with psycopg.connect(installation.environment["DATABASE_URL"]) as database:
        return database.execute(statement).fetchall()


def test_a_ranking_whose_worker_is_killed_finishes_once_within_a_minute(installation, redis):
    with redis.running(), installation.serving():
        lead = installation.account("Lead")
        with installation.process("worker") as first:
            ranking = long_ranking(lead)
            wait_until_running(lead, ranking)
            first.kill()
        killed_at = time.monotonic()
        with installation.process("worker"), installation.process("worker", log="second"):
            assert len(lead.finished(ranking)["rows"]) == 400
            assert time.monotonic() - killed_at < 60
    assert on_runs(installation) == [("done", 2)]


def test_a_job_that_always_takes_its_worker_down_is_given_up(installation, redis):
    age = "UPDATE methods_run SET touched_at = '2020-01-01' RETURNING id"
    with redis.running(), installation.serving():
        lead = installation.account("Lead")
        ranking = long_ranking(lead)
        for attempt in (1, 2, 3):
            with installation.process("worker") as worker:
                wait_for(
                    lambda n=attempt: on_runs(installation) == [("running", n)], "the next attempt"
                )
                worker.kill()
            on_runs(installation, age)  # In place of waiting out its silence.
        with installation.process("worker"):
            result = lead.finished(ranking)
    assert (result["status"], "stopped 3 times" in result["error"]) == ("failed", True)


@pytest.mark.parametrize("fault", ["stopped", "frozen"])
def test_without_redis_scoring_goes_on_and_a_ranking_waits(installation, redis, fault):
    with redis.running() as server, installation.serving(), installation.process("worker"):
        lead = installation.account("Lead")
        study = lead.call("POST", "samples/radiator/")["id"]
        lead.rank(study, "rpn")
        number = lead.call("POST", f"studies/{study}/rounds/", {})["number"]
        server.send_signal(signal.SIGSTOP if fault == "frozen" else signal.SIGKILL)
        lead.call(
            "PUT",
            f"studies/{study}/rounds/{number}/judgements/",
            [{"chain": "34", "criterion": "S", "value": 3}],
        )
        asked_at = time.monotonic()
        ranking = lead.ask_for_ranking(study, "rpn")
        lead.call(
            "POST", f"studies/{study}/comparisons/", {"methods": ["rpn", "grey", "edas", "codas"]}
        )
        assert time.monotonic() - asked_at < 3
        time.sleep(5)
        assert lead.call("GET", ranking)["status"] == "queued"
        if fault == "frozen":
            server.send_signal(signal.SIGCONT)
            result = lead.finished(ranking)
        else:
            with redis.running():
                result = lead.finished(ranking)
    assert result["rows"][0]["score"] == RADIATOR_TOP


def test_server_and_worker_outlive_a_crash_of_postgresql(installation, postgres, redis):
    with redis.running(), installation.serving(), installation.process("worker"):
        lead = installation.account("Lead")
        study = lead.call("POST", "samples/radiator/")["id"]
        ranking = long_ranking(lead)
        wait_until_running(lead, ranking)
        postgres.stop(signal.SIGQUIT)
        try:
            with pytest.raises(urllib.error.HTTPError) as error:
                lead.call("GET", ranking)
        finally:
            postgres.start()
        assert (error.value.code, json.load(error.value)["errors"][0]["code"]) == (
            503,
            "unavailable",
        )
        assert lead.rank(study, "rpn")["rows"][0]["score"] == RADIATOR_TOP
        assert lead.finished(ranking)["status"] == "done"


def test_every_acknowledged_answer_survives_a_kill_of_the_embedded_server(tmp_path):
    installation = Installation(tmp_path)
    with installation.serving() as server:
        lead = installation.account("Lead")
        study, experts = round_for(installation, lead, 8, 200)
        with Scoring(study, 200).by(experts) as scoring:
            wait_for(lambda: len(scoring.acknowledged) > 100, "answers")
            server.kill()
            wait_for(lambda: len(scoring.refusals) == 8, "the experts to notice")
    with installation.serving():
        lead.call("POST", f"{study}rounds/1/close/")
        assert scoring.acknowledged <= stored_answers(lead, study)


@pytest.mark.parametrize("database", ["postgresql", "sqlite"])
def test_fifty_experts_write_while_the_lead_closes_the_round(tmp_path, request, redis, database):
    url = request.getfixturevalue("postgres_url") if database == "postgresql" else ""
    first, second = (
        Installation(tmp_path, DATABASE_URL=url, REDIS_URL=redis.url) for _web in range(2)
    )
    with first.serving(), second.serving(log="second"):
        lead = first.account("Lead")
        study, experts = round_for(first, lead, 50, 200)
        for account in experts[::2]:
            account.installation = second
        with Scoring(study, 200).by(experts) as scoring:
            wait_for(lambda: len(scoring.acknowledged) > 300, "answers")
            lead.call("POST", f"{study}rounds/1/close/")
            wait_for(lambda: len(scoring.refusals) >= 50, "the experts to notice")
        assert scoring.refusals == [409] * 50
        assert stored_answers(lead, study) == scoring.acknowledged
