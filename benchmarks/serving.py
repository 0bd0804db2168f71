"""A real server on loopback, for the benchmarks that go over HTTP."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from tests.support.running import Installation
from tests.support.servers import Redis, running_postgres


@contextmanager
def served(database: str = "SQLite") -> Iterator[tuple[Any, Any]]:
    """The installation, and its server's process."""
    with ExitStack() as stack:
        folder, settings = Path(stack.enter_context(tempfile.TemporaryDirectory())), {}
        if database == "PostgreSQL":
            postgres, redis = stack.enter_context(running_postgres(durable=True)), Redis(folder)
            stack.enter_context(redis.running())
            settings = {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}
        installation = Installation(folder, **settings)
        server = stack.enter_context(installation.serving("--settings", "benchmarks.settings"))
        if settings:
            stack.enter_context(installation.process("worker"))
        yield installation, server


class Caller:
    """Keeps its connection open, as a browser does."""

    def __init__(self, account: Any, headers: dict[str, str] | None = None) -> None:
        self.connection = HTTPConnection(
            account.installation.url.removeprefix("http://"), timeout=600
        )
        self.headers = headers or account.headers

    def send(self, method: str, path: str, body: Any = None) -> tuple[int, bytes]:
        return self.request(method, f"/api/v1/{path}", body)

    def request(self, method: str, path: str, body: Any = None) -> tuple[int, bytes]:
        content = None if body is None else json.dumps(body).encode()
        self.connection.request(method, path, content, self.headers)
        response = self.connection.getresponse()
        return response.status, response.read()
