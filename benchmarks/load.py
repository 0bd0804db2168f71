"""Fifty experts poll and answer every two seconds, while a lead keeps ranking another study."""

import random
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import quantiles
from typing import Any

from benchmarks import invented
from benchmarks.room import Seat, Tally, browser_headers
from benchmarks.serving import Caller, served
from tests.support.crowd import round_for

EXPERTS, CHAINS, PERIOD_SECONDS, PERIODS = 50, 1000, 2, 20
SECONDS_BETWEEN_RANKINGS = 3
# As in static/js/consensus/live.js.
PAUSE_BETWEEN_PAGE_POLLS = 0.6
Work = Callable[[float], None]


def lines() -> Iterator[str]:
    for callers in (_programs, _browsers):
        for database in ("SQLite", "PostgreSQL"):
            with served(database) as (installation, _server):
                said = _measure(installation, callers)
            name = callers.__name__.strip("_")
            yield f"load of {name} on {database}: {said} (aim: p95 under 100 ms, no error)"


def _measure(installation: Any, callers: Callable[..., list[Work]]) -> str:
    lead, tally = installation.account("Lead"), Tally()
    other = lead.call("POST", "studies/import/", invented.study(CHAINS, experts=10))["id"]
    lead.rank(other, "rpn")
    study, accounts = round_for(installation, lead, EXPERTS, CHAINS)
    lead.call("PUT", f"{study}rounds/1/workshop/", {"chain": "1"})
    works = callers(lead, accounts, f"{study}rounds/1/", tally)
    start, rankings = time.monotonic() + 1, []
    with ThreadPoolExecutor(len(works)) as threads:
        chance = random.Random(0)
        running = [threads.submit(x, start + chance.uniform(0, PERIOD_SECONDS)) for x in works]
        while time.monotonic() < start + PERIOD_SECONDS * PERIODS:
            rankings.append(lead.ask_for_ranking(other, "rpn"))
            time.sleep(SECONDS_BETWEEN_RANKINGS)
    for each in running:
        each.result()
    done = sum(lead.finished(each)["status"] == "done" for each in rankings)
    cuts = quantiles((1000 * took for took in tally.seconds), n=20)
    return (
        f"{len(tally.seconds)} calls, p50 {cuts[9]:.0f} ms, p95 {cuts[18]:.0f} ms, "
        f"{len(tally.errors)} errors, {done} of {len(rankings)} rankings done"
    )


def _programs(_lead: Any, accounts: list[Any], judged: str, tally: Tally) -> list[Work]:
    """Each polls the API as often as it answers."""

    def poll(seat: Seat, start: float) -> None:
        for period in range(PERIODS):
            seat.poll(start + PERIOD_SECONDS * period, f"/api/v1/{judged}workshop/")

    return [
        work
        for seat in (partial(Seat, partial(Caller, each), tally) for each in accounts)
        for work in (partial(poll, seat()), partial(_answer, seat(), judged))
    ]


def _browsers(lead: Any, accounts: list[Any], judged: str, tally: Tally) -> list[Work]:
    """Each follows the participants' page. The lead follows the projector's, and moves on."""
    headers = browser_headers(lead.installation)

    def seat(account: Any) -> Seat:
        return Seat(partial(Caller, account, headers[account.email]), tally)

    def follow(seat: Seat, page: str, start: float) -> None:
        due = start
        while due < start + PERIOD_SECONDS * PERIODS:
            seat.poll(due, f"/{judged}{page}/")
            due = time.monotonic() + PAUSE_BETWEEN_PAGE_POLLS

    def move_on(seat: Seat, start: float) -> None:
        for period in range(3, PERIODS, 3):
            focus = {"chain": _cell(period)["chain"]}
            seat.call(start + PERIOD_SECONDS * period, "PUT", f"/api/v1/{judged}workshop/", focus)

    return [
        partial(follow, seat(lead), "projector"),
        partial(move_on, seat(lead)),
        *(partial(follow, seat(each), "workshop") for each in accounts),
        *(partial(_answer, seat(each), judged) for each in accounts),
    ]


def _answer(seat: Seat, judged: str, start: float) -> None:
    for period in range(PERIODS):
        answer = [_cell(period) | {"value": period % 10 + 1}]
        seat.call(start + PERIOD_SECONDS * period, "PUT", f"/api/v1/{judged}judgements/", answer)


def _cell(period: int) -> dict[str, Any]:
    return {"chain": str(period // 3 + 1), "criterion": "SOD"[period % 3]}
