"""A PostgreSQL and a Redis of the tests' own, on loopback, so that they may be stopped."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from glob import glob

import psycopg

from tests.support.running import wait_for

INITDB = shutil.which("initdb") or max(glob("/usr/lib/postgresql/*/bin/initdb"), default=None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Postgres:
    def __init__(self, folder, durable):
        self.folder, self.port, self.server = folder, free_port(), None
        self.flags = [] if durable else ["-F"]
        self.url = f"postgresql://fmea@127.0.0.1:{self.port}/postgres"
        user = "postgres" if os.geteuid() == 0 else None  # It refuses to run as root.
        if user:
            shutil.chown(folder, user)
        self.options = {"user": user, "cwd": folder, "stdout": subprocess.DEVNULL}
        create = [INITDB, "-D", folder, "-U", "fmea", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run(create, check=True, **self.options)

    def start(self):
        program = os.path.join(os.path.dirname(INITDB), "postgres")
        place = ["-D", self.folder, "-k", self.folder, "-h", "127.0.0.1", "-p", str(self.port)]
        self.server = subprocess.Popen(
            [program, *place, *self.flags], stderr=subprocess.DEVNULL, **self.options
        )
        wait_for(self.answers, "PostgreSQL")

    def stop(self, how=signal.SIGINT):
        self.server.send_signal(how)
        self.server.wait(60)

    def answers(self):
        try:
            psycopg.connect(self.url).close()
        except psycopg.OperationalError:
            return False
        return True


@contextmanager
def running_postgres(durable=False):
    with tempfile.TemporaryDirectory() as folder:
        postgres = Postgres(folder, durable)
        try:
            postgres.start()
            yield postgres
        finally:
            postgres.stop()


class Redis:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    @contextmanager
    def running(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL) as server:
            try:
                wait_for(lambda: listens(self.port), "Redis")
                yield server
            finally:
                server.kill()


def new_database(server_url):
    name = f"fmea_{os.urandom(6).hex()}"
    with psycopg.connect(server_url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{server_url.rpartition('/')[0]}/{name}"
