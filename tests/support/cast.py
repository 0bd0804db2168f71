"""A fixed cast around one study with three chains, coded 1, 2 and 3."""

import json
import pickle
from copy import deepcopy
from functools import cached_property

from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from fmea_site.accounts.models import User
from fmea_site.accounts.services import create_token, create_user
from methods import runs
from risk.models import Ranking
from tests.support.invented import PASSWORD, ROWS


def subject(code):
    """In these tests, only effects have codes that start with E."""
    return {"effect" if str(code).startswith("E") else "chain": code}


class Person:
    """Calls the API with a token; `browser` has a session. Paths are relative to the study."""

    def __init__(self, name, is_admin=False):
        self.email = f"{name}@example.test"
        self.user = create_user(
            {"email": self.email, "name": name.title(), "password": PASSWORD, "is_admin": is_admin}
        )
        self.token = create_token(self.user, {"name": "Tests"})[1]
        signing_in = Client()
        signing_in.force_login(self.user)
        self.cookies, self.study = signing_in.cookies, None

    @cached_property
    def client(self):
        return Client(headers={"Authorization": f"Bearer {self.token}"})

    @cached_property
    def browser(self):
        browser = Client()
        browser.cookies = self.cookies
        return browser

    def send(self, method, path, body=None):
        path = path[1:] if path.startswith("/") else f"studies/{self.study}/{path}"
        data = "" if body is None else body if isinstance(body, str | bytes) else json.dumps(body)
        return self.client.generic(method, f"/api/v1/{path}", data, "application/json")

    def upload(self, path, content, file_name="sheet.xlsx", **options):
        path = path[1:] if path.startswith("/") else f"studies/{self.study}/{path}"
        file = SimpleUploadedFile(
            file_name, content.encode() if isinstance(content, str) else content
        )
        fields = {k: json.dumps(x) if isinstance(x, dict) else x for k, x in options.items()}
        return self.client.post(f"/api/v1/{path}", {"file": file, **fields})

    def download(self, path):
        response = self.send("GET", path)
        assert response.status_code == 200, response.content
        return response.content

    def ok(self, method, path, body=None):
        response = self.send(method, path, body)
        assert response.status_code < 300, response.content
        return response.json() if response.content else None

    def refused(self, method, path, body=None):
        """The status, and the field and code of each error."""
        response = self.send(method, path, body)
        assert response.status_code >= 400, response.content
        return response.status_code, *((e["field"], e["code"]) for e in response.json()["errors"])

    def get(self, path):
        return self.ok("GET", path)

    def listed(self, path):
        return self.get(path)["results"]

    def page(self, path=""):
        response = self.browser.get(path if path.startswith("/") else self.page_url(path))
        assert response.status_code == 200
        return response.content.decode()

    def submit(self, path, data=None):
        return self.browser.post(path if path.startswith("/") else self.page_url(path), data or {})

    def page_url(self, path):
        return f"/studies/{self.study}/{path}"

    def rate(self, chain, number=1, reason="", **values):
        rows = [
            {**subject(chain), "criterion": key, "value": value, "reason": reason}
            for key, value in values.items()
        ]
        return self.ok("PUT", f"rounds/{number}/judgements/", rows)

    def type_in(self, chain, reason="", **values):
        rows = [
            {**subject(chain), "criterion": key, "value": value, "reason": reason}
            for key, value in values.items()
        ]
        return self.ok("PATCH", "worksheet/", {"ratings": rows})

    def rank(self, method="rpn", round=None, planned=False, **params):
        body = {"method": method, "params": params, "round": round, "planned": planned}
        ranking = self.ok("POST", "rankings/", body)
        runs.execute(Ranking.objects.get(pk=ranking["id"]).run_id)
        return self.get(f"rankings/{ranking['id']}/")

    def open_study(self, document):
        self.study = self.ok("POST", "/studies/import/", document)["id"]

    def chain(self, code):
        return next(row for row in self.listed("chains/") if row["code"] == code)

    def edit(self, code, **texts):
        return self.ok("PATCH", f"chains/{self.chain(code)['id']}/", texts)

    def agree(self, chain, number=1, reason="Discussed", **values):
        rows = [
            {**subject(chain), "criterion": key, "value": value, "reason": reason}
            for key, value in values.items()
        ]
        return self.ok("PUT", f"rounds/{number}/agreed/", rows)

    def cells(self, code):
        return next(x for x in self.listed("worksheet/") if x["chain"]["code"] == code)["ratings"]

    def found(self, code):
        """The chain and criterion of each such finding."""
        return [(x["chain"], x["criterion"]) for x in self.listed("findings/") if x["code"] == code]

    def effect(self, code):
        return next(row for row in self.listed("effects/") if row["code"] == code)

    def severities(self):
        return [row["ratings"]["S"]["value"] for row in self.listed("worksheet/")]

    def codes(self):
        return [row["code"] for row in self.listed("chains/")]


class Cast:
    def __init__(self):
        self.lead, self.expert, self.colleague, self.viewer, self.outsider = people = [
            Person(name) for name in ("lead", "expert", "colleague", "viewer", "outsider")
        ]
        self.study = self.lead.ok("POST", "/studies/", {"name": "Bottling line"})["id"]
        for person in people:
            person.study = self.study
        for person, role in zip(people[1:], ("expert", "expert", "viewer"), strict=False):
            self.lead.ok("POST", "members/", {"email": person.email, "role": role})
        self.lead.ok("POST", "worksheet/rows/", {"rows": ROWS})

    def open_round(self, **options):
        return self.lead.ok("POST", "rounds/", options)["number"]

    def close_round(self, number=1):
        self.lead.ok("POST", f"rounds/{number}/close/")


_first = {}


def replayed_cast():
    """The first is made through the API. Later ones get its rows, which is much faster."""
    if User.objects.exists():
        return Cast()
    if not _first:
        cast = Cast()
        for person in vars(cast).values():
            getattr(person, "__dict__", {}).pop("client", None)
        tables = {
            model: list(model.objects.values())
            for model in apps.get_models()
            if model._meta.app_label in ("accounts", "risk", "sessions")
        }
        _first.update(cast=pickle.dumps(cast), tables={k: x for k, x in tables.items() if x})
        return cast
    for model, rows in _first["tables"].items():
        model.objects.bulk_create(model(**deepcopy(row)) for row in rows)
    return pickle.loads(_first["cast"])
