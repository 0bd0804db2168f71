from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from risk.models import Comment, HistoryEntry


@pytest.fixture
def chain(cast):
    return f"chains/{cast.lead.chain('1')['id']}/"


def say(person, chain, text):
    return person.ok("POST", f"{chain}comments/", {"text": text})["id"]


def texts(person, chain):
    return [x["text"] for x in person.listed(f"{chain}comments/")]


def test_an_author_edits_and_deletes_a_comment_and_the_history_keeps_each_text(cast, chain):
    one = f"{chain}comments/{say(cast.expert, chain, 'Line 2')}/"
    edited = cast.expert.ok("PATCH", one, {"text": " Line 3 "})
    assert (edited["text"], edited["mine"]) == ("Line 3", True)
    assert edited["edited_at"] > edited["at"]
    assert cast.lead.listed(f"{chain}comments/") == [edited | {"mine": False}]
    cast.expert.ok("DELETE", one)
    assert texts(cast.lead, chain) == []
    entries = cast.viewer.listed("history/?chain=1")[:2]
    assert [(x["action"], x["actor"], x["before"], x["after"]) for x in entries] == [
        ("comment.deleted", "Expert", {"text": "Line 3"}, {}),
        ("comment.edited", "Expert", {"text": "Line 2"}, {"text": "Line 3"}),
    ]
    assert cast.expert.refused("DELETE", one) == (404, ("", "not_found"))


def test_the_same_text_is_no_edit(cast, chain):
    one = f"{chain}comments/{say(cast.expert, chain, 'Line 2')}/"
    assert cast.expert.ok("PATCH", one, {"text": "Line 2"})["edited_at"] is None
    assert cast.expert.listed("history/")[0]["action"] == "comment.added"


def test_a_blank_or_stale_edit_is_refused(cast, chain):
    one = f"{chain}comments/{say(cast.expert, chain, 'Line 2')}/"
    assert cast.expert.refused("PATCH", one, {"text": " "}) == (400, ("text", "required"))
    for _retry in range(2):
        cast.expert.ok("PATCH", one, {"text": "Line 3", "base": "Line 2"})
    stale = {"text": "Line 4", "base": "Line 2"}
    assert cast.expert.refused("PATCH", one, stale) == (409, ("text", "stale_edit"))
    assert texts(cast.lead, chain) == ["Line 3"]


def test_neither_a_lead_nor_a_namesake_changes_a_comment(cast, chain):
    pk = say(cast.expert, chain, "Line 2")
    cast.colleague.user.name = "Expert"
    cast.colleague.user.save()
    for person in (cast.lead, cast.colleague):
        assert person.refused("PATCH", f"{chain}comments/{pk}/", {"text": "No"})[0] == 403
        assert person.refused("DELETE", f"{chain}comments/{pk}/")[0] == 403
        assert "Edit or delete" not in person.page(chain)
        assert person.submit(chain, {"comment": pk, "delete": ""}).status_code == 404
    elsewhere = f"chains/{cast.lead.chain('2')['id']}/comments/{pk}/"
    assert cast.expert.refused("DELETE", elsewhere)[0] == 404
    assert texts(cast.lead, chain) == ["Line 2"]


def test_an_imported_comment_belongs_to_nobody(cast, chain):
    say(cast.lead, chain, "Line 2")
    cast.lead.open_study(cast.lead.get("export/"))
    comments = f"chains/{cast.lead.chain('1')['id']}/comments/"
    [comment] = cast.lead.listed(comments)
    assert (comment["author"], comment["mine"]) == ("Lead", False)
    assert cast.lead.refused("DELETE", f"{comments}{comment['id']}/")[0] == 403


def test_the_chains_page_edits_and_deletes_and_keeps_a_stale_text(cast, chain):
    pk = say(cast.expert, chain, "Line 2\nand 5")
    seen = {"comment": pk, "initial-text": "Line 2\r\nand 5"}
    assert cast.expert.submit(chain, seen | {"text": "Line 3"}).status_code == 302
    assert "· edited" in cast.viewer.page(chain)
    clash = cast.expert.submit(chain, seen | {"text": "Line 4"}).content.decode()
    assert "It is now: Line 3" in clash
    assert clash.count("Line 4</textarea>") == 1
    assert 'name="initial-text" value="Line 3"' in clash
    cast.expert.submit(chain, {"comment": pk, "delete": ""})
    assert texts(cast.lead, chain) == []


def test_an_upgrade_finds_each_comments_author_in_the_history(cast, chain):
    cast.colleague.user.name = "Expert"
    cast.colleague.user.save()
    people = (cast.expert, cast.colleague, cast.lead, cast.expert)
    for person in people:
        say(person, chain, "Agreed")
    cast.lead.open_study(cast.lead.get("export/"))
    say(cast.lead, f"chains/{cast.lead.chain('1')['id']}/", "Agreed")
    say(cast.expert, chain, "With no entry")
    HistoryEntry.objects.filter(after__text="With no entry").delete()
    Comment.objects.update(user=None)
    migration = import_module("risk.migrations.0014_authors_of_comments")
    migration.find_the_authors(apps, SimpleNamespace(connection=connection))
    assert [x.user for x in Comment.objects.order_by("pk")] == [
        *(person.user for person in people),
        *[None] * 4,
        cast.lead.user,
        None,
    ]
