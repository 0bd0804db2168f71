"""Follows every link of a study's pages, and holds that nobody is offered what they cannot use."""

import re
from urllib.parse import parse_qs, urljoin, urlsplit

import pytest
from django.db import transaction
from django.urls import resolve

from risk.pages.help.targets import TARGETS
from tests.support.invented import ACTION
from tests.support.markup import Markup

EVEN_IF_ARCHIVED = {"sign-out", "bring-back", "copy", "study-settings", "delete-study"}
CONTROLS = ("button", "input", "select", "textarea")
# Of the addresses that differ only in their numbers, this many are tried.
ALIKE = 2
CASES = [
    *((role, state) for role in ("lead", "expert", "viewer") for state in ("open", "closed")),
    ("lead", "closed and archived"),
    ("expert", "open and archived"),
]


def walk(person):
    """Each page that is reached, with its address and the page that offered it."""
    start = person.page_url("")
    waiting, tried = [(start + path, "") for path in ("", "net/", "agenda/")], {}
    while waiting:
        address, source = waiting.pop(0)
        parts = urlsplit(address)
        alike = tried.setdefault((re.sub(r"\d+", "", parts.path), *parse_qs(parts.query)), set())
        if address in alike or len(alike) == ALIKE:
            continue
        alike.add(address)
        response = person.browser.get(address)
        if response.status_code == 302:
            waiting.append((response["Location"], source))
            continue
        page = Markup(response.text if "html" in response["Content-Type"] else "")
        yield address, source, response.status_code, page
        if address.startswith(start) and response.status_code == 200:
            links = [x["href"] for x in page.all("a") if "href" in x]
            links += [x["action"] for x in page.all("form") if "action" in x and not posts(x)]
            targets = (urljoin(address, link).split("#")[0] for link in links)
            waiting += [(x, address) for x in targets if x.startswith("/")]


def posts(form):
    return form.get("method") == "post"


def offered_forms(page):
    """Those that post, but for one around a table in which this person has no control."""
    controls = [x for x in page.elements if x["tag"] in CONTROLS and x.get("type") != "hidden"]
    named = {x.get("form") for x in controls}
    around = {id(outer) for x in controls for outer in x["inside"]}
    return [
        x for x in page.all("form") if posts(x) and (id(x) in around or x.get("id", 0) in named)
    ]


def route_of(address):
    return resolve(urlsplit(address).path).url_name


def is_refused(person, address):
    with transaction.atomic():
        status = person.browser.post(address).status_code
        transaction.set_rollback(True)
    return status in (403, 405)


@pytest.mark.slow
@pytest.mark.parametrize(("role", "state"), CASES)
def test_every_link_opens_and_every_form_may_be_sent(db, busy_study, role, state):
    """`state` is that of the round."""
    cast, _ids = busy_study
    person, is_archived = getattr(cast, role), "archived" in state
    cast.lead.ok("POST", "actions/", ACTION | {"owner": person.email, "due": "2020-01-01"})
    cast.expert.ok("POST", f"chains/{cast.lead.chain('1')['id']}/comments/", {"text": "Seen"})
    cast.expert.rate("2", S=2, O=2, D=2)
    cast.colleague.rate("2", S=10, O=9, D=9)
    if "closed" in state:
        cast.close_round()
    cast.lead.ok("PATCH", "", {"archived": is_archived})
    faults, routes = set(), set()
    for address, source, status, page in walk(person):
        if status != 200:
            faults.add(f"{route_of(source)} links to {address}: {status}")
        elif page.elements and address.startswith(person.page_url("")):
            routes.add(route_of(address))
            for form in offered_forms(page):
                target = urljoin(address, form.get("action", ""))
                if route_of(target) == "sign-out":
                    continue
                is_out_of_place = is_archived and route_of(target) not in EVEN_IF_ARCHIVED
                if is_out_of_place or is_refused(person, target):
                    faults.add(f"{route_of(address)} has a form for {route_of(target)}")
    assert sorted(faults) == []
    assert len(routes) > 20
    assert routes - TARGETS.keys() == set(), "These pages have no section of the help"
