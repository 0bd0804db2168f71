"""A file that a worker touches while it finishes jobs or is busy with one, for its health check."""

import socket
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery import signals
from django.conf import settings

BEAT_SECONDS, STALE_SECONDS = 5, 60


def pulse_file() -> Path:
    return Path(settings.DATA_DIR) / f"worker-{socket.gethostname()}.alive"


def keep_pulse() -> None:
    """The sweeps come through the broker and read the database, so success shows that both work."""
    busy = threading.Event()

    def touch(**_details: Any) -> None:
        with suppress(OSError):
            pulse_file().touch()

    def while_busy() -> None:
        while busy.wait():
            time.sleep(BEAT_SECONDS)
            if busy.is_set():
                touch()

    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    signals.task_success.connect(touch, weak=False)
    signals.task_prerun.connect(lambda **_details: busy.set(), weak=False)
    signals.task_postrun.connect(lambda **_details: busy.clear(), weak=False)
    threading.Thread(target=while_busy, daemon=True).start()
