import json
import re
from functools import cache

import pytest
from django.core.management import call_command
from django.test import Client
from jsonschema import Draft202012Validator

from methods import runs
from methods.models import Run
from risk.exchange import import_jobs
from tests.support.cases import NAMES, case
from tests.support.invented import ACTION, DEFECTS, EVERY_ASK
from tests.support.routes import PARTS


@pytest.mark.slow
def test_the_schema_is_valid_and_made_without_warnings(tmp_path):
    file = tmp_path / "schema.yml"
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", file)
    assert "/api/v1/studies/{study_id}/rounds/{number}/judgements/:" in file.read_text("utf-8")


@cache
def served_schema():
    return json.loads(
        Client().get("/api/v1/schema/", headers={"Accept": "application/json"}).content
    )


@pytest.fixture
def schema(db):
    return served_schema()


def faults(schema, content, data):
    rules = content["content"]["application/json"]["schema"] | {"components": schema["components"]}
    return [error.message for error in Draft202012Validator(rules).iter_errors(data)]


def test_what_the_api_replies_is_what_the_schema_says(cast, schema):
    cast.open_round(asks=EVERY_ASK)
    items = [{"item": key, "term": "equal"} for key in "SOD"]
    cast.expert.ok("PUT", "rounds/1/orderings/", [{"criterion": None, "items": items}])
    cast.expert.ok("PUT", "rounds/1/interactions/", [{"from": "S", "to": "O", "term": None}])
    cast.expert.ok("PUT", "rounds/1/priorities/", [{"chain": "1", "value": "low"}])
    cast.lead.ok("POST", "defects/", DEFECTS)
    cast.lead.ok("PUT", "defects/period/", {})
    cast.expert.rate("1", S=9, O=[2, 3], D=1)
    cast.expert.rate("2", S=None)
    cast.close_round()
    cast.lead.ok("POST", "invitations/", {})
    ids = {"study_id": cast.study, "number": 1, "key": "occurrence-10"}
    ids["ranking_id"] = cast.lead.rank("action-priority")["id"]
    cast.lead.ok("POST", "comparisons/", {"methods": ["rpn", "rough-set"]})
    for run in Run.objects.all():
        runs.execute(run.pk)
    ids["job_id"] = cast.lead.upload(
        "/studies/import/?background=true", "Hazard,S,O\nx,1,2"
    ).json()["id"]
    import_jobs.execute(ids["job_id"])
    ids["action_id"] = cast.lead.ok(
        "POST", "actions/", ACTION | {"due": "2020-01-01", "owner": cast.lead.email}
    )["id"]
    cast.lead.ok("POST", "revisions/", {"approvers": [cast.lead.email]})
    cast.lead.type_in("1", S=3)
    cast.lead.type_in("E2", S=9)
    cast.lead.agree("E1", S=4)
    ids |= {name: x for part in PARTS for name, x in part.ids_in(cast).items()}
    checked = 0
    for route, operations in schema["paths"].items():
        if "get" in operations and not re.search(
            r"\{row_id\}|/users/|scoring-sheet|report/|plan/export", route
        ):
            reply = cast.lead.client.get(route.format(**ids)).json()
            assert faults(schema, operations["get"]["responses"]["200"], reply) == [], route
            checked += 1
    assert checked > 20


@pytest.mark.parametrize("name", NAMES)
def test_the_cases_fit_the_schema_of_a_study_document(db, schema, name):
    request = schema["paths"]["/api/v1/studies/import/"]["post"]["requestBody"]
    assert faults(schema, request, case(name)) == []
