import time
from http.client import HTTPConnection, HTTPException
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from fmea_site.worker_pulse import STALE_SECONDS, pulse_file


class Command(BaseCommand):
    help = "Exits with 0 if this machine's web server, or its worker, is well."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("part", choices=["web", "worker"])
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, part: str, port: int, **options: Any) -> None:
        try:
            if part == "worker":
                is_well = time.time() - pulse_file().stat().st_mtime < STALE_SECONDS
            else:
                server = HTTPConnection("127.0.0.1", port, timeout=8)
                server.request("GET", "/healthz")
                is_well = server.getresponse().status == 200
        except (OSError, HTTPException):
            is_well = False
        if not is_well:
            raise CommandError(f"The {part} process is not well.")
