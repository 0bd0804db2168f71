"""Fifty experts poll and answer every two seconds, while a lead keeps ranking another study."""

import json
import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from statistics import quantiles
from typing import Any

from benchmarks import invented
from benchmarks.serving import Caller, served
from tests.support.crowd import round_for

EXPERTS, CHAINS, PERIOD_SECONDS, PERIODS = 50, 1000, 2, 20
SECONDS_BETWEEN_RANKINGS = 3


def lines() -> Iterator[str]:
    for database in ("SQLite", "PostgreSQL"):
        with served(database) as (installation, _server):
            yield f"load on {database}: {_measure(installation)} (aim: p95 under 100 ms, no error)"


def _measure(installation: Any) -> str:
    lead = installation.account("Lead")
    other = lead.call("POST", "studies/import/", invented.study(CHAINS, experts=10))["id"]
    lead.rank(other, "rpn")
    study, accounts = round_for(installation, lead, EXPERTS, CHAINS)
    lead.call("PUT", f"{study}rounds/1/workshop/", {"chain": "1"})
    start, rankings = time.monotonic() + 1, []
    with ThreadPoolExecutor(EXPERTS) as threads:
        experts = [threads.submit(_expert, each, f"{study}rounds/1/", start) for each in accounts]
        while time.monotonic() < start + PERIOD_SECONDS * PERIODS:
            rankings.append(lead.ask_for_ranking(other, "rpn"))
            time.sleep(SECONDS_BETWEEN_RANKINGS)
    calls = [call for expert in experts for call in expert.result()]
    done = sum(lead.finished(each)["status"] == "done" for each in rankings)
    cuts = quantiles((1000 * took for took, _is_good in calls), n=20)
    errors = sum(not is_good for _took, is_good in calls)
    times = f"p50 {cuts[9]:.0f} ms, p95 {cuts[18]:.0f} ms"
    return f"{len(calls)} calls, {times}, {errors} errors, {done} of {len(rankings)} rankings done"


def _expert(account: Any, judged: str, start: float) -> list[tuple[float, bool]]:
    caller, chance, calls, pulse = Caller(account), random.Random(account.email), [], 0
    start += chance.uniform(0, PERIOD_SECONDS)
    for period in range(PERIODS):
        answer = [{"chain": str(period + 1), "criterion": "S", "value": chance.randint(1, 10)}]
        turns = (("GET", f"workshop/?since={pulse}", None), ("PUT", "judgements/", answer))
        for half, (method, path, body) in enumerate(turns):
            # Timed from when it was due, so that a slow server cannot lighten its own load.
            due = start + PERIOD_SECONDS * (period + half / 2)
            time.sleep(max(0, due - time.monotonic()))
            try:
                status, content = caller.send(method, judged + path, body)
            except (OSError, HTTPException):
                status, caller = 0, Caller(account)
            calls.append((time.monotonic() - due, status in (200, 204)))
            pulse = json.loads(content)["pulse"] if (method, status) == ("GET", 200) else pulse
    return calls
