"""The life of a job: queued, claimed by one worker, finished once, or swept up and tried again."""

import logging
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from celery import current_app
from django.db import DatabaseError, connection
from django.db.models import F, QuerySet
from django.utils import timezone

from methods.models import Job

logger = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 5
SILENCE_ALLOWED = timedelta(seconds=25)
REPUBLISH_AFTER = timedelta(seconds=10)
MOST_ATTEMPTS = 3
PUBLISH_WAIT_SECONDS = 0.5


class _Publisher:
    """Sends from a thread of its own, so that a frozen broker holds up no request."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "publisher")
        self._last: Future[None] | None = None
        self._failed_at = 0.0

    def publish(self, task: str, job_id: int) -> None:
        is_stuck = self._last is not None and not self._last.done()
        self._last = self._thread.submit(self._send, task, job_id, time.monotonic())
        wait([self._last], timeout=0 if is_stuck else PUBLISH_WAIT_SECONDS)

    def _send(self, task: str, job_id: int, asked_at: float) -> None:
        if asked_at < self._failed_at:
            return  # It queued up behind a failure, and would take seconds to fail too.
        try:
            current_app.send_task(task, [job_id], retry=False)
        except Exception as error:
            # Brokers fail in many ways, and none loses the job: the sweep publishes it again.
            self._failed_at = time.monotonic()
            logger.warning(
                "%s %s is stored, but the broker did not take it: %s", task, job_id, error
            )


publish = _Publisher().publish


def claim(jobs: QuerySet, job_id: int) -> tuple[Any, QuerySet] | None:
    """The job, and a query that matches it until the sweep gives it to another worker."""
    queued = jobs.filter(pk=job_id, status=Job.Status.QUEUED)
    job = queued.first()
    if job is None or not queued.filter(attempts=job.attempts).update(
        status=Job.Status.RUNNING, attempts=F("attempts") + 1, touched_at=timezone.now()
    ):
        return None
    return job, jobs.filter(pk=job_id, status=Job.Status.RUNNING, attempts=job.attempts + 1)


def finish(jobs: QuerySet, status: Job.Status, error: str = "", **more: Any) -> int:
    return jobs.update(
        status=status, error=error, progress=100, stage="", finished_at=timezone.now(), **more
    )


def sweep(jobs: QuerySet, task: str) -> None:
    """Queue again what a dead worker left, and publish again what no worker has claimed."""
    now = timezone.now()
    silent = jobs.filter(status=Job.Status.RUNNING, touched_at__lt=now - SILENCE_ALLOWED)
    waiting = jobs.filter(status=Job.Status.QUEUED, touched_at__lt=now - REPUBLISH_AFTER)
    if silent.exists():
        reason = f"The worker stopped {MOST_ATTEMPTS} times while computing this. It was given up."
        finish(silent.filter(attempts__gte=MOST_ATTEMPTS), Job.Status.FAILED, reason)
        silent.update(status=Job.Status.QUEUED, progress=0, stage="")
    for job_id in list(waiting.values_list("pk", flat=True)):
        waiting.filter(pk=job_id).update(touched_at=now)
        publish(task, job_id)


@contextmanager
def heartbeat(mine: QuerySet) -> Iterator[None]:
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
