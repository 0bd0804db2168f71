"""Ranking, pages and import, in this process, on an SQLite file."""

import gc
import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import openpyxl
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from benchmarks import invented
from benchmarks.measuring import Line, seconds
from fmea_site.accounts.models import User
from fmea_site.database import migrate
from methods import runs
from risk import tasks  # noqa: F401  (as in a worker, it connects what follows a run)
from risk.exchange.handed_in import HandedIn, import_file
from risk.exchange.whole_study import import_document
from risk.judging.models import Judgement
from risk.judging.rounds import open_round
from risk.rankings.services import request_ranking
from risk.studies.access import member_of
from risk.studies.models import Member


def lines() -> Iterator[Line]:
    migrate()
    user = User.objects.create(email="lead@example.test", name="Lead")
    yield _ranking(import_document(user, invented.study(1000, experts=10)))
    yield from _pages(user)
    yield _import(user)


def _ranked(lead: Member) -> int:
    ranking = request_ranking(member_of(lead.user, lead.study_id), {"method": "rpn"})
    runs.execute(ranking.run_id)
    ranking.run.refresh_from_db()
    assert ranking.run.status == "done"
    return ranking.pk


def _ranking(lead: Member) -> Line:
    judgements = Judgement.objects.filter(round__study=lead.study_id)

    def read() -> Any:
        return list(judgements.values_list("expert", "chain", "criterion", "low", "high"))

    assert len(read()) == 30_000
    ours, theirs = seconds(partial(_ranked, lead), read, repeats=7)
    work = "request to stored result, 1,000 chains × 10 experts"
    return Line(work, "values_list of its judgements", ours, theirs, "s", 8, faster=False)


def _pages(user: User) -> Iterator[Line]:
    client, paths = Client(SERVER_NAME="localhost"), []
    client.force_login(user)
    for chains in (10_000, 100):
        lead = import_document(user, invented.study(chains))
        ranking, number = _ranked(lead), open_round(lead, {}).number
        pages = {
            "worksheet": "worksheet/",
            "scoring": f"rounds/{number}/rate/",
            "ranking": f"rankings/{ranking}/",
        }
        paths.append({name: f"/studies/{lead.study_id}/{path}" for name, path in pages.items()})
    for name in paths[0]:
        counts = []
        for each in paths:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(each[name]).status_code == 200
            counts.append(len(queries))
        large, small = seconds(*(partial(client.get, each[name]) for each in paths), repeats=15)
        work = f"{name} page, 10,000 chains ({counts[0]} queries)"
        yield Line(work, f"100 chains ({counts[1]} queries)", large, small, "s", 2, faster=False)


def _import(user: User) -> Line:
    content = invented.workbook(10_000)

    def take() -> None:
        report = import_file(user, HandedIn("large.xlsx", content, False), {})[1]
        assert report is not None
        assert (report.rated, report.doubts) == (10_000, [])

    def load() -> None:
        openpyxl.load_workbook(io.BytesIO(content))

    # Collecting takes its own turns, or each side would pay for the other's garbage.
    _, ours, _, theirs = seconds(gc.collect, take, gc.collect, load, repeats=5)
    return Line(
        "import of a 10,000-row .xlsx", "openpyxl loading it", ours, theirs, "s", 2, faster=False
    )
