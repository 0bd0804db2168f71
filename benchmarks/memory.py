"""The most memory that ranking and exporting the largest study takes. Linux only."""

import re
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks import invented
from benchmarks.serving import Caller, served

CHAINS = 50_000


def lines() -> Iterator[str]:
    with served() as (installation, server):
        lead = installation.account("Lead")
        study = lead.call("POST", "studies/import/", invented.study(CHAINS), timeout=600)["id"]
        workers = [
            x
            for each in Path(f"/proc/{server.pid}/task").glob("*/children")
            for x in each.read_text().split()
        ]
        started = time.monotonic()
        assert len(lead.rank(study, "rpn")["rows"]) == CHAINS
        took = {"ranking": time.monotonic() - started}
        for kind in ("json", "csv", "xlsx", "pdf"):
            started = time.monotonic()
            assert Caller(lead).send("GET", f"studies/{study}/export/?as={kind}")[0] == 200
            took[kind] = time.monotonic() - started
        times = ", ".join(f"{name} {x:.0f} s" for name, x in took.items())
        peaks = f"server {_peak(server.pid)} MB, worker {_peak(workers[0])} MB"
        yield f"50,000 chains, imported, ranked and exported: {peaks} (aim: under 1 GB); {times}"


def _peak(pid: int | str) -> int:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) // 1024
