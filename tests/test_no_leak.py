"""Every page and route that can be read is the same, whatever a colleague has answered unseen."""

import re
from contextlib import contextmanager

import pytest
from django.db import connection, transaction

from methods import runs
from methods.models import Run
from risk.defects.summing import CRITERIA
from risk.models import Expert
from tests.support.invented import ACTION, DEFECTS, EVERY_ASK
from tests.support.routes import PARTS, ROUTES
from tests.support.sheets import cells_of, pdf_text

READS = [route for method, route, *_rest in ROUTES if method == "GET" and "<study_id>" in route]
QUERIES = {
    "worksheet/": ["?sort=S", "?sort=rpn", "?show=high-severity"],
    "history/": ["?chain=1"],
    "export/": ["?as=xlsx", "?as=csv", "?as=pdf"],
    "scoring-sheet/": ["?expert={colleague}"],
}
# A rating, then a change of mind, a priority, two orderings and an influence.
ONE = ({"S": 10, "O": None, "D": [2, 9]}, {}, "high", "123", "SOD", "strong")
OTHER = ({"S": 2, "O": 3, "D": 4}, {"S": 1}, "low", "321", "DOS", None)
BY_EFFECT = [("lead", "first vote"), ("expert", "second vote"), ("viewer", "follow-up")]
# What differs between any two runs: the CSRF token, the time of day, and how soon a page polls.
NOISE = r'csrfmiddlewaretoken" value="\w+|\d\d:\d\d(:[\d.]+)?|load delay:\w+'


def answer(person, number, ratings, second_thoughts, priority, chains, criteria, influence):
    for values in (ratings, second_thoughts):
        person.rate("1", number, reason=str(values), **values)
    person.rate("E1", number, reason=str(ratings), S=ratings["S"])
    orderings = [
        {"criterion": key, "items": [{"item": item, "term": "equal"} for item in items]}
        for key, items in (("S", chains), (None, [*criteria, *CRITERIA]))
    ]
    person.ok("PUT", f"rounds/{number}/priorities/", [{"chain": "1", "value": priority}])
    person.ok("PUT", f"rounds/{number}/orderings/", orderings)
    person.ok(
        "PUT", f"rounds/{number}/interactions/", [{"from": "O", "to": "S", "term": influence}]
    )


@contextmanager
def undone():
    """Rolled back, and so are PostgreSQL's sequences: the next try must get the same ids."""
    sequences = []
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT sequencename, coalesce(last_value, 1), last_value IS NOT NULL"
                " FROM pg_sequences"
            )
            sequences = cursor.fetchall()
        with transaction.atomic():
            yield
            transaction.set_rollback(True)
        for sequence in sequences:
            cursor.execute("SELECT setval(%s, %s, %s)", sequence)


def readable(response):
    if response.content.startswith(b"%PDF"):
        return pdf_text(response.content)
    return str(cells_of(response.content)) if response.content[:2] == b"PK" else response.text


def difference(one, other):
    """Both texts around the first place at which they differ."""
    if one == other:
        return None
    first = next((n for n, x in enumerate(one) if x != other[n : n + 1]), len(one))
    return [text[max(0, first - 60) : first + 60] for text in (one, other)]


def all_that_is_seen(cast, person, number):
    for method in ("rpn", "fuzzy-gtma"):
        cast.lead.ok(
            "POST", "rankings/", {"method": method, "params": {"stability": True, "draws": 20}}
        )
    cast.lead.ok("POST", "comparisons/", {"methods": ["rpn", "grey"]})
    for run in Run.objects.all():
        runs.execute(run.pk)
    of_parts = {name: x for part in PARTS for name, x in part.ids_in(cast).items()}
    effect = cast.lead.effect("E1")["id"]
    action = cast.lead.ok("POST", "actions/", ACTION)["id"]
    cast.lead.ok("POST", "revisions/", {})
    rows = {
        kind: person.listed(f"{kind}/")[0]["id"]
        for kind in ("processes", "failure-modes", "chains")
    }
    seen, colleague = {}, Expert.objects.get(user=cast.colleague.user).pk
    for route in READS:
        kind = next((kind for kind in rows if kind in route), "chains")
        ids = {"study_id": cast.study, "row_id": rows[kind], "key": "severity-10"}
        ids |= {"action_id": action} | of_parts | {"effect_id": effect}
        ids["number"] = 1 if "comparisons" in route or "revisions" in route else number
        rankings = person.listed("rankings/") if "<ranking_id>" in route else [{"id": 0}]
        client = person.client if route.startswith("api/") else person.browser
        for position, ranking in enumerate(rankings):
            path = "/" + route.replace("<", "{").replace(">", "}").format(
                **ids, ranking_id=ranking["id"]
            )
            for query in ["", *QUERIES.get(route.rpartition(">/")[2], [])]:
                response = client.get(path + query.format(colleague=colleague))
                assert response.status_code in (200, 302, 403), path
                seen[route, position, query] = re.sub(NOISE, "", readable(response))
    return seen


@pytest.mark.slow
@pytest.mark.parametrize("stage", ["first vote", "second vote", "follow-up"])
@pytest.mark.parametrize("role", ["lead", "expert", "viewer"])
def test_nothing_that_others_see_depends_on_an_unrevealed_answer(cast, role, stage):
    lead = cast.lead
    lead.ok("POST", "defects/", DEFECTS)
    lead.ok("PUT", "defects/period/", {})
    lead.type_in("1", S=5, O=5, D=5)
    severity = "by-effect" if (role, stage) in BY_EFFECT else "by-chain"
    number = cast.open_round(asks=EVERY_ASK, severity=severity)
    cast.expert.rate("1", S=5, O=5, D=5)
    if stage == "second vote":
        cast.colleague.rate("1", S=6, O=6, D=6)
        for step in ("reveal", "revote"):
            lead.ok("POST", f"rounds/1/{step}/", {"chains": ["1"]})
    elif stage == "follow-up":
        cast.colleague.rate("1", S=6, O=6, D=6)
        cast.close_round()
        number = cast.open_round(asks=EVERY_ASK, severity=severity)
    lead.ok("PUT", f"rounds/{number}/workshop/", {"chain": "1"})

    views = []
    for answers in (ONE, OTHER):
        with undone():
            answer(cast.colleague, number, *answers)
            views.append(all_that_is_seen(cast, getattr(cast, role), number))
    assert {key: x for key in views[0] if (x := difference(*(y[key] for y in views)))} == {}


@pytest.mark.slow
def test_the_comparison_does_see_an_answer_once_it_is_revealed(cast):
    cast.lead.ok("POST", "defects/", DEFECTS)
    cast.lead.ok("PUT", "defects/period/", {})
    views = []
    for answers in (ONE, OTHER):
        with undone():
            cast.open_round(asks=EVERY_ASK)
            answer(cast.colleague, 1, *answers)
            cast.lead.ok("POST", "rounds/1/reveal/", {"chains": ["1"]})
            views.append(all_that_is_seen(cast, cast.viewer, 1))
    differing = " ".join(key[0] for key in views[0] if views[0][key] != views[1][key])
    for name in (
        "judgements",
        "priorities",
        "cells",
        "export",
        "history",
        "worksheet",
        "ranking_id",
    ):
        assert name in differing
