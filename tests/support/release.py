"""What a release made, kept in tests/data/release. To make it anew from a checkout of that release:

python -m tests.support.release CHECKOUT
"""

import ast
import gzip
import json
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests.support.cases import ROOT
from tests.support.invented import ACTION, DEFECTS, EVERY_ASK, ROWS
from tests.support.running import Installation

FOLDER = ROOT / "tests/data/release"
SECRET = {"FMEA_SECRET_KEY": "only for the tests of upgrading, and long enough for a real server"}
LISTS = (
    "members experts criteria scales processes failure-modes chains worksheet deletions rounds "
    "actions outcomes risk-over-time findings control-plan defects rankings revisions history"
)
ROUND_LISTS = "judgements priorities orderings interactions agreed cells agreement"


def stored(name):
    return json.loads(gzip.decompress((FOLDER / f"{name}.json.gz").read_bytes()))


def write_database(file):
    file.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(file)) as database:
        database.executescript(stored("database"))


def _cells(chain, **values):
    return [{"chain": chain, "criterion": k, "value": x, "reason": ""} for k, x in values.items()]


def _study(lead, experts, name):
    path = f"studies/{lead.call('POST', 'studies/', {'name': name})['id']}/"
    for each in experts:
        lead.call("POST", f"{path}members/", {"email": each.email, "role": "expert"})
    lead.call("POST", f"{path}worksheet/rows/", {"rows": ROWS})
    return lambda method, route, body=None, who=lead: who.call(method, path + route, body)


def _live_in(lead, first, second):
    """Study 1 uses all that the release has, and none of what it got wrong."""
    call = _study(lead, (first, second), "Everything (invented)")
    call("POST", "invitations/", {})
    call("POST", "criteria/", {"name": "Cost", "unit": "EUR"})
    call("PATCH", "worksheet/", {"ratings": _cells("3", S=[8, 10], O=2, D=6, cost=12.5)})
    call("POST", "defects/", DEFECTS)
    call("PUT", "defects/period/", {})
    call("POST", "rounds/", {"asks": EVERY_ASK, "chains": ["1", "2"]})
    for who, severity in ((first, 4), (second, 9)):
        answers = _cells("1", S=severity, O=5, D=[3, 5]) + _cells("2", S=4, O=None, D=2)
        items = [{"item": code, "term": "equal"} for code in "21"]
        call("PUT", "rounds/1/judgements/", answers, who)
        call("PUT", "rounds/1/priorities/", [{"chain": "1", "value": "high"}], who)
        call("PUT", "rounds/1/orderings/", [{"criterion": "S", "items": items}], who)
        call("PUT", "rounds/1/interactions/", [{"from": "O", "to": "S", "term": "weak"}], who)
    call("POST", "rounds/1/close/")
    call("PUT", "rounds/1/agreed/", [_cells("1", S=7)[0] | {"reason": "A trial"}])
    call("POST", "rounds/1/accept/")
    call("POST", "actions/", ACTION | {"owner": first.email, "status": "completed"})
    call("POST", "outcomes/", _cells("1", O=3))
    call("POST", "chains/1/comments/", {"text": "Sızıntı?"})
    call("PATCH", "control-plan/1/", {"machine": "Filler"})
    call("POST", "worksheet/rows/", {"rows": [{"failure_mode": "Gone", "ratings": {"S": 6}}]})
    call("DELETE", "chains/4/?confirm=true")
    lead.rank(1, "rpn")
    call("POST", "revisions/", {"approvers": [first.email]})
    call("POST", "rounds/", {})
    call("PUT", "rounds/3/judgements/", _cells("2", O=6) + _cells("3", O=10), first)
    call("POST", "rounds/3/reveal/", {"chains": ["2"]})
    lead.rank(1, "rpn")


def _go_wrong(lead, first, second):
    """Study 2 holds what the release got wrong."""
    call = _study(lead, (first, second), "Mended (invented)")
    call("PATCH", "criteria/S/", {"name": "Şiddet"})
    for severity in (9, 3):
        call("PATCH", "worksheet/", {"ratings": _cells("2", S=severity)})
    call("PATCH", "criteria/S/", {"name": "Bedeutung"})
    call("PATCH", "worksheet/", {"ratings": _cells("3", S=8)})
    call("POST", "rounds/", {})
    call("PUT", "rounds/1/judgements/", _cells("1", S=10, O=5, D=7) + _cells("3", S=2), first)
    call("PUT", "rounds/1/judgements/", _cells("3", S=2), second)
    call("POST", "rounds/1/close/")
    call("POST", "rounds/1/accept/")
    call("POST", "rounds/", {"kind": "after-action"})
    call("PUT", "rounds/2/judgements/", _cells("1", S=None, O=4, D=7), first)
    call("POST", "rounds/2/close/")
    lead.rank(2, "rpn")


def _replies(account):
    paths = [f"{x}/" for x in LISTS.split()] + ["", "export/", "revisions/1/", "rankings/1/"]
    paths += [f"rounds/{n}/{x}/" for n in (1, 2, 3) for x in ROUND_LISTS.split()]
    return {path: account.call("GET", f"studies/1/{path}") for path in paths}


def _names_in(body, prefix=""):
    for node in body:
        if isinstance(node, ast.ClassDef):
            yield prefix + node.name
            methods = [x for x in node.body if isinstance(x, ast.FunctionDef)]
            yield from [] if node.name[0] == "_" else _names_in(methods, f"{node.name}.")
        elif isinstance(node, ast.FunctionDef):
            parameters = [] if node.decorator_list else [*node.args.args, *node.args.kwonlyargs]
            if node.name[0] != "_" and node.name != "initial":  # That one is DRF's hook.
                yield f"{prefix}{node.name}({','.join(x.arg for x in parameters)})"
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                yield from (x.id for x in ast.walk(target) if isinstance(x, ast.Name))


def make(checkout):
    FOLDER.mkdir(exist_ok=True)
    lines = []
    for path in sorted(
        x for top in ("fmea_site", "methods", "risk") for x in (checkout / top).rglob("*.py")
    ):
        module = ".".join(path.relative_to(checkout).with_suffix("").parts).removesuffix(
            ".__init__"
        )
        names = _names_in(ast.parse(path.read_text(encoding="utf-8")).body)
        lines += (
            []
            if "migrations" in module
            else [" ".join([module, *(x for x in names if x[0] != "_")])]
        )
    (FOLDER / "names.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        installation = Installation(Path(folder), **SECRET)
        installation.program = [sys.executable, checkout / "manage.py"]
        with installation.serving():
            people = [installation.account(name) for name in ("Lead", "First", "Second")]
            _live_in(*people)
            _go_wrong(*people)
            replies = {each.email: _replies(each) for each in people[:2]}
        with closing(sqlite3.connect(Path(folder, "data/fmea.sqlite3"))) as database:
            made = {"replies": replies, "database": "\n".join(database.iterdump())}
    for name, content in made.items():
        (FOLDER / f"{name}.json.gz").write_bytes(
            gzip.compress(json.dumps(content).encode(), mtime=0)
        )


def lost(old, new, path=""):
    """Where `new` no longer says what `old` did. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [x for key in old for x in lost(old[key], new.get(key, KeyError), f"{path}.{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [
            x
            for i, pair in enumerate(zip(old, new, strict=True))
            for x in lost(*pair, f"{path}.{i}")
        ]
    return [] if old == new else [(path, old, new)]


def assert_opens_whole(installation):
    with installation.serving():
        for email, replies in stored("replies").items():
            assert lost(replies, _replies(installation.existing_account(email))) == []
        lead = installation.existing_account("lead@example.test")
        exported = stored("replies")[lead.email]["export/"]
        copy = lead.call("POST", "studies/import/", exported)["id"]
        for path in ("worksheet/", "outcomes/"):
            ours, theirs = (lead.call("GET", f"studies/{x}/{path}")["results"] for x in (1, copy))
            assert [x | {"chain": 0, "failure_mode": 0} for x in ours] == [
                x | {"chain": 0, "failure_mode": 0} for x in theirs
            ]

        effects = lead.call("GET", "studies/1/effects/")["results"]
        assert [(x["text"], x["severity"], x["chains"]) for x in effects] == [
            (ROWS[0]["effect"], None, ["1", "2"]),
            (ROWS[2]["effect"], None, ["3"]),
        ]
        assert lead.call("GET", "studies/2/worksheet/")["results"][0]["rpn"] == 10 * 4 * 7
        assert lead.call("GET", "studies/2/rankings/")["results"][0]["outdated"]
        findings = lead.call("GET", "studies/2/findings/")["results"]
        assert [x["chain"] for x in findings if x["code"] == "severity_lowered"] == ["2", "3"]
    inviter = "from risk.models import Invitation; print(Invitation.objects.get().inviter.email)"
    assert installation.run("shell", "-v0", "-c", inviter).stdout.strip() == lead.email


if __name__ == "__main__":
    make(Path(sys.argv[1]).resolve())
