import argparse
import threading
from typing import Any

from celery.beat import Scheduler, Service
from celery.signals import task_prerun
from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import close_old_connections

from fmea_site.celery import app
from fmea_site.database import migrate
from fmea_site.embedded_worker import exit_with_parent
from fmea_site.worker_pulse import keep_pulse


class Command(BaseCommand):
    help = "Runs a Celery worker, with the periodic jobs, against Redis."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--embedded", action="store_true", help=argparse.SUPPRESS)

    def handle(self, *args: Any, embedded: bool, **options: Any) -> None:
        if embedded:
            exit_with_parent()
        elif settings.REDIS_URL:
            migrate()
            keep_pulse()
            self.stdout.write("The worker is starting (Ctrl-C stops it)")
            self.stdout.flush()
        else:
            raise CommandError("Set REDIS_URL. Without it, `serve` runs a worker of its own.")
        # As around a request. Otherwise a connection that has died would fail every later task.
        task_prerun.connect(lambda **_task: close_old_connections(), weak=False)
        # The periodic jobs are idempotent, so every worker may schedule them.
        beat = Service(app, scheduler_cls=Scheduler)
        threading.Thread(target=beat.start, daemon=True).start()
        # One job at a time in each process, which works on Windows too. Start more for more.
        app.worker_main(
            ["--quiet", "worker", "--pool=solo", "--without-mingle", "--without-gossip"]
        )
