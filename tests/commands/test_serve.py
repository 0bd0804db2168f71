import os
import signal
import sys
import urllib.error
from pathlib import Path

import pytest

from tests.support.cases import assert_printed_grey_grades, case
from tests.support.running import NO_PROXY, Installation, wait_for

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Finds the worker through /proc")


def worker_of(server):
    def children():
        files = Path(f"/proc/{server.pid}/task").glob("*/children")
        return [int(pid) for file in files for pid in file.read_text().split()]

    return wait_for(children, "the worker")[0]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


def test_the_running_server_gives_the_radiators_printed_grades_and_keeps_them(tmp_path):
    installation = Installation(tmp_path)
    with installation.serving():
        assert installation.setup_link
        lead = installation.account("Lead")
        study = lead.call("POST", "studies/import/", case("radiator"))["id"]
        assert_printed_grey_grades(lambda params: lead.rank(study, "grey", params))
        with pytest.raises(urllib.error.HTTPError) as error:
            NO_PROXY.open(f"{installation.url}/nowhere/")
        assert b"DEBUG" not in error.value.read()
    with installation.serving():
        assert installation.setup_link is None
        assert lead.call("GET", f"studies/{study}/rankings/")["count"] == 2


@on_linux
def test_ctrl_c_stops_the_server_and_its_worker(tmp_path):
    installation = Installation(tmp_path)
    with installation.serving() as server:
        worker = worker_of(server)
        server.send_signal(signal.SIGINT)
        assert server.wait(30) == 0
    assert not is_running(worker)
    assert installation.log().endswith("Stopped.\n")
    assert "Traceback" not in installation.log()


@on_linux
def test_a_killed_worker_is_replaced_and_a_killed_server_leaves_none(tmp_path):
    installation = Installation(tmp_path)
    lead = installation.account("Lead")
    with installation.serving() as server:
        study = lead.call("POST", "samples/radiator/")["id"]
        first = worker_of(server)
        os.kill(first, signal.SIGKILL)
        assert lead.rank(study, "rpn")["rows"][0]["score"] == 8 * 2 * 7
        second = worker_of(server)
        assert second != first
        server.kill()
        wait_for(lambda: not is_running(second), "the worker to end")


def test_a_busy_port_is_named(tmp_path):
    installation = Installation(tmp_path)
    with installation.serving():
        second = installation.run("serve", "--port", installation.url.rsplit(":")[-1])
        assert (second.returncode, "Cannot listen" in second.stderr) == (1, True)
        assert NO_PROXY.open(installation.setup_link).status == 200


def test_adduser_and_token_refuse_clearly(tmp_path):
    installation = Installation(tmp_path)
    assert "Password: " in installation.run("adduser", "lead@example.test").stdout
    for arguments, said in (
        (["adduser", "LEAD@example.test"], "already an account"),
        (["adduser", "lead"], "not an email"),
        (["token", "other@example.test"], "no user"),
        (["worker"], "Set REDIS_URL"),
    ):
        result = installation.run(*arguments)
        assert (result.returncode, said in result.stderr) == (1, True), result.stderr
