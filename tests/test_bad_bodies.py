"""A good body for each API route, spoilt one value at a time, never gets a server error."""

import json

import pytest

from tests.support.routes import ROUTES, attempt

WRITES = [entry for entry in ROUTES if entry[1].startswith("api/") and len(entry) > 3]
ODD = [None, True, "", " ", "x" * 300, "=1", -1, 0, 1.5, 10**30, [], [None], {}, {"x": 1}]


def spoilt(value):
    yield from ODD
    if isinstance(value, dict):
        for key, inner in value.items():
            yield {k: v for k, v in value.items() if k != key}
            yield from (value | {key: each} for each in spoilt(inner))
    elif isinstance(value, list) and value:
        yield [value[0], *value]
        yield from ([each, *value[1:]] for each in spoilt(value[0]))


@pytest.mark.parametrize("entry", WRITES, ids=lambda entry: f"{entry[0]} /{entry[1]}")
def test_a_spoilt_body_is_taken_or_refused_whole(db, busy_study, entry):
    cast, ids = busy_study
    method, route, _who, body = entry
    for each in spoilt(body(ids) if callable(body) else body):
        response, wrote = attempt(cast, ids, "lead", method, route, json.dumps(each))
        if response.status_code >= 400:
            assert response.status_code in (400, 404, 409), each
            assert response.json()["errors"][0]["message"]
            assert not wrote, each
