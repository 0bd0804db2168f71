"""Every route and method, tried by a lead, an expert, a viewer, an outsider and nobody."""

import re

import pytest
from django.urls import get_resolver

from tests.support.routes import ROUTES, attempt
from tests.support.routes.roles import API, ROLES

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")


def routes_of(resolver, prefix=""):
    for entry in resolver.url_patterns:
        route = prefix + re.sub(r"<\w+:", "<", str(entry.pattern))
        yield from routes_of(entry, route) if hasattr(entry, "url_patterns") else [route]


def outcome(response):
    if response.status_code == 401 or response.get("Location", "").startswith("/sign-in/?next="):
        return "sign in"
    return "allowed" if response.status_code < 400 else response.status_code


def right_outcome(role, route, who):
    if role in who:
        return "allowed"
    if route.startswith(("setup/", "sign-on/")):
        return 404
    if role == "anonymous":
        return "sign in"
    is_hidden = re.search("<(token|upload|job)_id>|<study_id>/restore/", route) or (
        role == "outsider" and "<study_id>" in route
    )
    return 404 if is_hidden else 403


@pytest.mark.parametrize("entry", ROUTES, ids=lambda entry: f"{entry[0]} /{entry[1]}")
def test_each_role_gets_what_it_may(db, busy_study, entry):
    cast, ids = busy_study
    method, route, who, *body = entry
    if route.endswith(("further/", "<number>/accept/")):
        cast.expert.rate("2", S=2, O=2)
        cast.colleague.rate("2", S=9, O=2)
    if (method, route) == ("POST", f"{API}rounds/") or route.endswith(
        ("further/", "<number>/accept/", "actions/round/", "outcomes/")
    ):
        cast.close_round()
    if route.endswith("<study_id>/restore/"):
        cast.lead.submit("delete/")
    for role in ROLES:
        response, wrote = attempt(cast, ids, role, method, route, *body)
        assert outcome(response) == right_outcome(role, route, who), (role, response.content[:300])
        if role not in who or method == "GET":
            assert not wrote, role
        elif route.startswith(API):
            assert wrote, "Every write to a study records history"
        if route.startswith("api/") and role not in who:
            assert set(response.json()["errors"][0]) == {"field", "code", "message"}


def test_the_table_holds_every_route_and_every_method_that_is_served(db, busy_study):
    cast, ids = busy_study
    listed = {entry[:2] for entry in ROUTES}
    served = set(routes_of(get_resolver()))
    assert served == {route for _method, route in listed}
    unlisted = [
        (method, route)
        for route in served
        for method in METHODS
        if (method, route) not in listed
        and not route.startswith("reset/")  # A spent link gets one answer, whatever the method.
        and attempt(cast, ids, "lead", method, route)[0].status_code != 405
    ]
    assert unlisted == []


@pytest.mark.parametrize(
    "entry",
    [e for e in ROUTES if re.search(r"<study_id>.*(_id|number)>", e[1])],
    ids=lambda entry: f"{entry[0]} /{entry[1]}",
)
def test_leading_one_study_reaches_nothing_of_another(db, busy_study, entry):
    cast, ids = busy_study
    method, route, _who, *body = entry
    own = cast.outsider.ok("POST", "/studies/", {"name": "Mine"})["id"]
    response, _wrote = attempt(cast, ids | {"study_id": own}, "outsider", method, route, *body)
    assert response.status_code == 404
