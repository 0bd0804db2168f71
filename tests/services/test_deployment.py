"""No Docker engine is needed: the file is checked, and its commands run as plain processes."""

import json
import re
import subprocess
import sys
from contextlib import ExitStack
from http.client import HTTPConnection

import pytest
import yaml

from tests.support.cases import ROOT, case
from tests.support.running import Installation, wait_for
from tests.support.servers import free_port

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
ENV_FILE = {
    "FMEA_SECRET_KEY": "invented-for-this-test-" + "0123456789" * 4,
    "POSTGRES_PASSWORD": "in/vented@",
    "FMEA_URL": "https://fmea.example.test",
}


def test_the_compose_file_fits_the_specification_and_has_no_default_secret():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    subprocess.run([*check, ROOT / "docker-compose.yml"], check=True)
    assert all("healthcheck" in service for service in SERVICES.values())
    secrets = [
        x
        for s in SERVICES.values()
        for k, x in s.get("environment", {}).items()
        if re.search("SECRET|PASSWORD", k)
    ]
    assert len(secrets) == 7
    assert all(re.fullmatch(r"\$\{\w+(:\?.+|:-)\}", value) for value in secrets)
    image = (ROOT / "Dockerfile").read_text()
    assert re.findall(r"^USER (\d+)", image, re.MULTILINE) == ["10001"]
    assert json.loads(image.rpartition("CMD")[2]) == SERVICES["web"]["command"]


def test_the_commands_of_the_compose_file_serve_behind_a_tls_proxy(
    tmp_path, postgres, postgres_url, redis
):
    port = free_port()
    here = {"8000": port, "6379": redis.port, "5432": postgres.port, "0.0.0.0": "127.0.0.1"}

    def local(words):
        program = [sys.executable, ROOT / "manage.py"] if words[0] == "team-fmea" else words[:1]
        return [*program, *(str(here.get(word, word)) for word in words[1:])]

    def is_healthy(name):
        check = local(SERVICES[name]["healthcheck"]["test"][1:])
        return (
            subprocess.run(check, env=installation.environment, capture_output=True).returncode == 0
        )

    def get(path, **headers):
        connection = HTTPConnection("127.0.0.1", port)
        connection.request("GET", path, headers={"Host": "fmea.example.test", **headers})
        return connection.getresponse()

    settings = {
        name: re.sub(r"\$\{(\w+):[-?](.*)\}", lambda x: ENV_FILE.get(x[1], x[2]), value)
        for name, value in SERVICES["web"]["environment"].items()
    }
    installation = Installation(
        tmp_path, **settings | {"DATABASE_URL": postgres_url, "REDIS_URL": redis.url}
    )
    assert [name for name in SERVICES if is_healthy(name)] == ["postgres"]
    with ExitStack() as stack:
        # All at once, so the web process and the worker both find an empty database.
        for name in ("redis", "web", "worker"):
            command = local(SERVICES[name]["command"]) + ["--bind", "127.0.0.1"] * (name == "redis")
            stack.enter_context(installation.started(command, name))
        for name in SERVICES:
            wait_for(lambda name=name: is_healthy(name), name)
        checked = installation.run("check", "--deploy", "--fail-level", "WARNING")
        assert (checked.returncode, "no issues" in checked.stdout) == (0, True), checked.stderr
        assert "https://fmea.example.test/setup/" in installation.log("web")

        assert get("/sign-in/").headers["Location"] == "https://fmea.example.test/sign-in/"
        page = get("/sign-in/", **{"X-Forwarded-Proto": "https"})
        assert (
            "Secure" in page.headers["Set-Cookie"],
            "Strict-Transport-Security" in page.headers,
        ) == (True, True)
        assert (
            get("/sign-in/", **{"Host": "other.example.test", "X-Forwarded-Proto": "https"}).status
            == 400
        )

        installation.url, lead = f"http://127.0.0.1:{port}", installation.account("Lead")
        lead.headers["X-Forwarded-Proto"] = "https"
        study = lead.call("POST", "studies/import/", case("radiator"))["id"]
        assert lead.rank(study, "rpn")["rows"][0]["score"] == 8 * 2 * 7


def test_a_whole_installation_moves_from_sqlite_to_postgresql(tmp_path, postgres_url):
    old, new = Installation(tmp_path), Installation(tmp_path, DATABASE_URL=postgres_url)
    with old.serving():
        lead = old.account("Lead")
        study = f"studies/{lead.call('POST', 'samples/brake-hoses/')['id']}/"
        lead.rank(1, "rpn")
        lead.call(
            "POST", f"{study}actions/", {"chain": "4", "description": "Ölç", "owner": lead.email}
        )
        lead.call("POST", f"{study}revisions/", {"approvers": [lead.email]})
        lead.call("POST", f"{study}rounds/", {"chains": ["4", "2"]})
        lead.call(
            "PUT", f"{study}rounds/3/judgements/", [{"chain": "4", "criterion": "S", "value": 3}]
        )
        paths = [
            f"{study}export/",
            f"{study}rounds/3/judgements/",
            f"{study}members/",
            "actions/",
            "waiting/",
        ]
        before = [lead.call("GET", path) for path in paths]
    backup = old.run("backup").stdout.strip()
    moved = new.run("restore", backup)
    assert moved.returncode == 0, moved.stderr
    with new.serving():
        lead.installation = new
        assert [lead.call("GET", path) for path in paths] == before
        assert lead.rank(lead.call("POST", "samples/radiator/")["id"], "rpn")["id"] == 2
    assert "in use" in new.run("restore", backup).stderr
    assert "pg_dump" in new.run("backup").stderr


@pytest.mark.parametrize("program", ["serve", "worker"])
def test_a_database_that_is_not_there_is_named(tmp_path, redis, program):
    url = f"postgresql://fmea:hunter2@127.0.0.1:{free_port()}/fmea"
    options = ["--port", "0"] * (program == "serve")
    done = Installation(tmp_path, DATABASE_URL=url, REDIS_URL=redis.url).run(program, *options)
    assert (done.returncode, "DATABASE_URL" in done.stderr, "hunter2" in done.stderr) == (
        1,
        True,
        False,
    )
