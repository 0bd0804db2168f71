"""Keeps a Celery worker running beside the web server, and no longer than it."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings

logger = logging.getLogger(__name__)

RESTART_PAUSE_SECONDS = 2


@contextmanager
def embedded_worker() -> Iterator[None]:
    stopping = threading.Event()
    supervisor = threading.Thread(target=_supervise, args=[stopping], daemon=True)
    supervisor.start()
    try:
        yield
    finally:
        stopping.set()
        supervisor.join()


def exit_with_parent() -> None:
    """In the worker: standard input closes when the server goes, even if it was killed."""

    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        # A run that is cut short here is swept up after the next start.
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def _supervise(stopping: threading.Event) -> None:
    command = [sys.executable, "-c", "from fmea_site.cli import main; main()"]
    while not stopping.is_set():
        # A process, so that a long ranking does not slow the pages; in a session of its own,
        # so that Ctrl-C reaches the server alone.
        with subprocess.Popen(
            [*command, "worker", "--embedded"],
            stdin=subprocess.PIPE,
            cwd=settings.PACKAGE_DIR.parent,
            env=os.environ | {"FMEA_DATA_DIR": str(settings.DATA_DIR)},
            start_new_session=True,
        ) as worker:
            while worker.poll() is None and not stopping.wait(0.2):
                pass
            worker.kill()
        if not stopping.is_set():
            logger.warning("The worker ended with code %s; starting another.", worker.returncode)
            stopping.wait(RESTART_PAUSE_SECONDS)
