"""The callers of a workshop: programs with a token, and browsers that do as the pages' scripts."""

import json
import re
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from http.client import HTTPException
from typing import Any

from benchmarks.serving import Caller

# In one process, and with no password to hash.
SIGN_IN = """
import json
from django.test import Client
from fmea_site.accounts.models import User
sessions = {}
for user in User.objects.all():
    (client := Client()).force_login(user)
    sessions[user.email] = client.cookies["sessionid"].value
print(json.dumps(sessions))
"""
CSRF_SECRET = "x" * 32
PULSE = re.compile(rb'(?:"pulse":|data-pulse=")(\d+)')


def browser_headers(installation: Any) -> dict[str, dict[str, str]]:
    """For each user's email."""
    made = installation.run("shell", "-v0", "-c", SIGN_IN)
    assert made.returncode == 0, made.stderr
    return {
        email: {
            "Cookie": f"sessionid={session}; csrftoken={CSRF_SECRET}",
            "X-CSRFToken": CSRF_SECRET,
            "Content-Type": "application/json",
        }
        for email, session in json.loads(made.stdout).items()
    }


@dataclass
class Tally:
    seconds: list[float] = field(default_factory=list)
    errors: list[int] = field(default_factory=list)


class Seat:
    """One connection, whose calls are timed from when they were due."""

    def __init__(self, connect: Callable[[], Caller], tally: Tally) -> None:
        self.connect, self.caller, self.tally, self.pulse = connect, connect(), tally, 0

    def call(self, due: float, method: str, path: str, body: Any = None) -> bytes:
        time.sleep(max(0, due - time.monotonic()))
        try:
            status, content = self.caller.request(method, path, body)
        except (OSError, HTTPException):
            status, content, self.caller = 0, b"", self.connect()
        self.tally.seconds.append(time.monotonic() - due)
        if status not in (200, 204):
            self.tally.errors.append(status)
        return content

    def poll(self, due: float, path: str) -> None:
        if found := PULSE.search(self.call(due, "GET", f"{path}?since={self.pulse}")):
            self.pulse = int(found[1])
