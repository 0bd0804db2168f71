import ctypes
import os
import platform
import signal
from contextlib import nullcontext
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.urls import reverse
from waitress.server import create_server

from fmea_site.accounts.services import new_setup_secret
from fmea_site.database import migrate
from fmea_site.embedded_worker import embedded_worker

EVERY_INTERFACE = ("0.0.0.0", "::")
M_ARENA_MAX = -8  # From glibc's malloc.h.


class Command(BaseCommand):
    help = "Migrates, then serves the pages and the API, with a worker unless REDIS_URL is set."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets other devices in")
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        in_url = "127.0.0.1" if host in EVERY_INTERFACE else f"[{host}]" if ":" in host else host
        settings.ALLOWED_HOSTS.append(in_url)
        if host in EVERY_INTERFACE and not settings.CONFIGURED_HOSTS:
            # Phones reach the server by whatever address the network gave it.
            settings.ALLOWED_HOSTS.append("*")
        _share_freed_memory()
        # Listen first: a second start on a busy port must not touch the first one's data.
        try:
            server = create_server(
                get_wsgi_application(), host=host, port=port, **_server_options()
            )
        except (OSError, ValueError, OverflowError) as error:
            raise CommandError(f"Cannot listen on {host}:{port}: {error}") from error
        migrate()
        secret = new_setup_secret()
        connection.close()

        address = f"http://{in_url}:{getattr(server, 'effective_port', port)}"
        self.stdout.write(f"Team FMEA is at {address}/ (Ctrl-C stops it)")
        if secret:
            self.stdout.write("Create the first administrator with this one-time link:")
            self.stdout.write(
                f"  {settings.PUBLIC_URL or address}{reverse('setup', args=[secret])}"
            )
        self.stdout.flush()

        # Also when started in the background, where a shell would have SIGINT ignored.
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, signal.default_int_handler)
        with nullcontext() if settings.REDIS_URL else embedded_worker():
            server.run()  # Returns on KeyboardInterrupt, once running requests have finished.
        self.stdout.write("Stopped.")


def _share_freed_memory() -> None:
    """glibc gives each thread a heap, and so keeps the room of a large export once for each."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)


def _server_options() -> dict[str, Any]:
    # Each browser keeps several connections open. Windows has no poll(), and select() takes 512.
    options: dict[str, Any] = {
        "threads": 8,
        "connection_limit": 200 if os.name == "nt" else 900,
        "asyncore_use_poll": True,
    }
    if settings.TRUSTED_PROXY:
        options["trusted_proxy"] = settings.TRUSTED_PROXY
        options["trusted_proxy_headers"] = {"x-forwarded-for", "x-forwarded-proto"}
    return options
