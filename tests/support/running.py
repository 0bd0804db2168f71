"""The product as its own processes, on loopback and on data of its own."""

import json
import os
import re
import signal
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

from tests.support.cases import ROOT
from tests.support.invented import PASSWORD

DEADLINE_SECONDS = 90
NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def wait_for(condition, what):
    deadline = time.monotonic() + DEADLINE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.05)
    return result


class Installation:
    def __init__(self, folder, **settings):
        self.folder = folder
        ours = ("FMEA_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "DJANGO_")
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith(ours)}
        self.environment |= {"FMEA_DATA_DIR": str(folder / "data"), **settings}
        self.url = self.setup_link = None
        self.program = [sys.executable, ROOT / "manage.py"]

    def run(self, *arguments):
        return subprocess.run(
            [*self.program, *map(str, arguments)],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=DEADLINE_SECONDS,
        )

    def log(self, command="serve"):
        return (self.folder / f"{command}.log").read_text(encoding="utf-8")

    def process(self, command, *arguments, log=None):
        return self.started([*self.program, command, *arguments], log or command)

    @contextmanager
    def started(self, command, log_name):
        with (self.folder / f"{log_name}.log").open("w") as log:
            started = subprocess.Popen(
                command,
                cwd=self.folder,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        try:
            yield started
        finally:
            started.send_signal(signal.SIGTERM)
            try:
                started.wait(20)
            finally:
                started.kill()

    @contextmanager
    def serving(self, *options, log="serve"):
        with self.process("serve", "--port", "0", *options, log=log) as server:
            wait_for(lambda: "Ctrl-C" in self.log(log) or server.poll() is not None, "the server")
            assert server.poll() is None, self.log(log)
            self.url = re.search(r"http://[\d.:]+", self.log(log))[0]
            NO_PROXY.open(f"{self.url}/healthz", timeout=DEADLINE_SECONDS).close()
            self.setup_link = next(iter(re.findall(r"http\S+/setup/\S+", self.log(log))), None)
            yield server

    def account(self, name, *options):
        email = f"{name.lower().replace(' ', '-')}@example.test"
        created = self.run("adduser", email, "--name", name, "--password", PASSWORD, *options)
        assert created.returncode == 0, created.stderr
        return self.existing_account(email)

    def existing_account(self, email):
        return Account(self, email, self.run("token", email).stdout.split()[-1])


class Account:
    def __init__(self, installation, email, token):
        self.installation, self.email, self.token = installation, email, token
        self.headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}

    def call(self, method, path, body=None, timeout=DEADLINE_SECONDS):
        request = urllib.request.Request(
            f"{self.installation.url}/api/v1/{path}",
            method=method,
            data=body if body is None or isinstance(body, bytes) else json.dumps(body).encode(),
            headers=self.headers,
        )
        with NO_PROXY.open(request, timeout=timeout) as response:
            return json.loads(response.read() or "null")

    def ask_for_ranking(self, study, method, params=None):
        body = {"method": method, "params": params}
        ranking = self.call("POST", f"studies/{study}/rankings/", body)
        return f"studies/{study}/rankings/{ranking['id']}/"

    def finished(self, ranking):
        wait_for(lambda: self.call("GET", ranking)["status"] in ("done", "failed"), "the ranking")
        return self.call("GET", ranking)

    def rank(self, study, method, params=None):
        return self.finished(self.ask_for_ranking(study, method, params))
