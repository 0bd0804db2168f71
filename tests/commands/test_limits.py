"""Each limit of the design, against a real server that may take 1.5 GB and a minute."""

import json
import sys
import urllib.error

import pytest

from tests.support.running import Installation

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Caps memory with prlimit")

MEMORY = 1500 * 2**20
ANSWER = b'{"expert":"a","chain":"1","criterion":"S","value":1}'
ITEM = {"item": "1", "term": "equal"}


@pytest.fixture(scope="module")
def lead(tmp_path_factory):
    import resource

    installation = Installation(tmp_path_factory.mktemp("limits"))
    with installation.serving() as server:
        resource.prlimit(server.pid, resource.RLIMIT_DATA, (MEMORY, MEMORY))
        yield installation.account("Lead")


def study(**more):
    criteria = [{"key": key, "scale": "severity-10"} for key in "SOD"]
    return {"format": "team-fmea-study", "version": 1, "name": "Large", "criteria": criteria} | more


def chains(count):
    return [{"failure_modes": [{"chains": [{"code": str(n)} for n in range(count)]}]}]


def with_list(name, item, count):
    return json.dumps(study(**name)).encode().replace(b'"HERE"', b",".join([item] * count))


PAST_A_LIMIT = {
    "200 MB": lambda: b" " * (200 * 2**20 + 1),
    "50,000 chains": lambda: study(processes=chains(50_001)),
    "200 entries": lambda: study(experts=[{"key": str(n)} for n in range(201)]),
    "20 entries": lambda: study(criteria=[{"key": f"c{n}"} for n in range(21)]),
    "1,000,000 judgements": lambda: with_list(
        {"rounds": [{"judgements": ["HERE"]}]}, ANSWER, 10**6 + 1
    ),
    "50 entries": lambda: study(
        rounds=[{"orderings": [{"expert": "a", "criterion": "S", "items": [ITEM] * 51}]}]
    ),
    "10000 characters": lambda: study(scope="x" * 10_001),
    "limit of 32": lambda: b"[" * 10**6,
    "objects and lists": lambda: with_list({"comments": ["HERE"]}, b"{}", 30 * 10**6),
    "This is required": lambda: with_list({"comments": ["HERE"]}, b"{}", 3 * 10**6),
}


def refusal(lead, path, body):
    with pytest.raises(urllib.error.HTTPError) as error:
        lead.call("POST", path, body, timeout=60)
    assert error.value.code == 400
    return json.load(error.value)["errors"][0]["message"]


@pytest.mark.parametrize("said", PAST_A_LIMIT)
def test_a_document_past_a_limit_is_refused_by_its_name(lead, said):
    before = lead.call("GET", "studies/")["count"]
    assert said in refusal(lead, "studies/import/", PAST_A_LIMIT[said]())
    assert lead.call("GET", "studies/")["count"] == before


@pytest.mark.parametrize(
    ("method", "count", "criteria", "said"),
    [("fuzzy-gtma", 2, 13, "12"), ("fuzzy-todim", 5001, 3, "5,000")],
)
def test_a_method_past_its_limit_is_refused(lead, method, count, criteria, said):
    keys = [{"key": f"c{n}", "scale": "severity-10"} for n in range(criteria)]
    cells = [
        {"chain": str(n), "criterion": x["key"], "value": n % 9 + 1}
        for n in range(count)
        for x in keys
    ]
    made = lead.call(
        "POST",
        "studies/import/",
        study(criteria=keys, processes=chains(count), rounds=[{"agreed": cells}]),
    )
    assert said in refusal(lead, f"studies/{made['id']}/rankings/", {"method": method})
