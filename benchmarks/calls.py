"""One answer and one idle poll, each beside a bare view on the same server."""

from collections.abc import Iterator
from itertools import count
from statistics import median
from typing import Any

from benchmarks import invented
from benchmarks.measuring import Line, seconds
from benchmarks.serving import Caller, served

CALLS = 300


def lines() -> Iterator[Line]:
    with served() as (installation, _server):
        lead = installation.account("Lead")
        study = f"studies/{lead.call('POST', 'studies/import/', invented.study(1000))['id']}/"
        judged = f"{study}rounds/{lead.call('POST', f'{study}rounds/', {})['number']}/"
        caller, chains = Caller(lead), count(1)

        def expect(status: int, method: str, path: str, body: Any = None) -> None:
            assert caller.send(method, path, body)[0] == status

        def answer() -> None:
            expect(
                200,
                "PUT",
                f"{judged}judgements/",
                [{"chain": str(next(chains)), "criterion": "S", "value": 7}],
            )

        pairs = [
            seconds(answer, lambda: expect(204, "PUT", "bare/", []), repeats=1)
            for _ in range(CALLS)
        ]
        ours, theirs = map(median, zip(*pairs, strict=True))
        yield Line(
            "saving a judgement over HTTP",
            "a bare view that writes a row",
            ours,
            theirs,
            "s",
            3,
            faster=False,
        )

        poll = f"{judged}workshop/?since={lead.call('GET', f'{judged}workshop/')['pulse']}"
        works = (lambda: expect(204, "GET", poll), lambda: expect(204, "GET", "bare/"))
        ours, theirs = map(
            median, zip(*(seconds(*works, repeats=1) for _ in range(CALLS)), strict=True)
        )
        yield Line(
            "an idle workshop poll",
            "a bare authenticated view",
            ours,
            theirs,
            "s",
            1.5,
            faster=False,
        )
