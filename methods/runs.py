"""The life of a run: queued, claimed by one worker, finished once, or swept up and tried again."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from celery import current_app
from django.db import DatabaseError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from methods import ranking
from methods.core.types import MethodRefusalError
from methods.models import Run, RunData
from methods.planning import plan

logger = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 5
SILENCE_ALLOWED = timedelta(seconds=25)
REPUBLISH_AFTER = timedelta(seconds=10)
MOST_ATTEMPTS = 3


def submit(frozen: dict[str, Any], method: str, params: dict[str, Any]) -> Run:
    plan(frozen, method, params)  # Refuses now what it can.
    run = Run.objects.create(method=method, params=params)
    RunData.objects.create(run=run, input=frozen)
    transaction.on_commit(lambda: publish(run.pk))
    return run


def publish(run_id: int) -> None:
    try:
        current_app.send_task("methods.execute", [run_id], retry=False)
    except Exception as error:
        # Brokers fail in many ways, and none loses the run: the sweep publishes it again.
        logger.warning("Run %s is stored, but the broker did not take it: %s", run_id, error)


def execute(run_id: int) -> None:
    """Safe to call any number of times: only the caller that claims the run computes it."""
    queued = Run.objects.filter(pk=run_id, status=Run.Status.QUEUED)
    run = queued.first()
    if run is None or not queued.filter(attempts=run.attempts).update(
        status=Run.Status.RUNNING, attempts=F("attempts") + 1, touched_at=timezone.now()
    ):
        return
    # Matches nothing once the sweep has given the run to another worker.
    mine = Run.objects.filter(pk=run_id, status=Run.Status.RUNNING, attempts=run.attempts + 1)

    def report(percent: int, stage: str) -> None:
        mine.update(progress=percent, stage=stage)

    try:
        with _heartbeat(mine):
            frozen: Any = RunData.objects.values_list("input", flat=True).get(pk=run_id)
            result = ranking.rank(frozen, run.method, run.params, report)
    except MethodRefusalError as refusal:
        _finish(mine, Run.Status.FAILED, str(refusal))
    except DatabaseError:
        raise  # Likely to pass, so leave the run for the sweep.
    except Exception:
        logger.exception("Run %s failed", run_id)
        _finish(mine, Run.Status.FAILED, "The computation failed. The server's log says why.")
    else:
        with transaction.atomic():
            if _finish(mine, Run.Status.DONE):
                RunData.objects.filter(pk=run_id).update(result=result)


def sweep() -> None:
    """Queue again what a dead worker left, and publish again what no worker has claimed."""
    now = timezone.now()
    silent = Run.objects.filter(status=Run.Status.RUNNING, touched_at__lt=now - SILENCE_ALLOWED)
    waiting = Run.objects.filter(status=Run.Status.QUEUED, touched_at__lt=now - REPUBLISH_AFTER)
    if silent.exists():
        reason = f"The worker stopped {MOST_ATTEMPTS} times while computing this. It was given up."
        _finish(silent.filter(attempts__gte=MOST_ATTEMPTS), Run.Status.FAILED, reason)
        silent.update(status=Run.Status.QUEUED, progress=0, stage="")
    for run_id in list(waiting.values_list("pk", flat=True)):
        waiting.filter(pk=run_id).update(touched_at=now)
        publish(run_id)


def _finish(runs: QuerySet[Run], status: Run.Status, error: str = "") -> int:
    return runs.update(
        status=status, error=error, progress=100, stage="", finished_at=timezone.now()
    )


@contextmanager
def _heartbeat(mine: QuerySet[Run]) -> Iterator[None]:
    stopped = threading.Event()

    def beat() -> None:
        while not stopped.wait(HEARTBEAT_SECONDS):
            try:
                mine.all().update(touched_at=timezone.now())
            except DatabaseError as error:
                logger.warning("A heartbeat was not stored: %s", error)
            finally:
                connection.close()

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()
