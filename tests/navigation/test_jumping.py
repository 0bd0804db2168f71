import pytest
from django.core.cache import cache

from risk.reuse import chain_finding


@pytest.fixture(autouse=True)
def _nothing_cached():
    cache.clear()


def reply(person, text, path=None):
    return person.browser.get(path or person.page_url("jump/"), {"q": text}).json()


def hits(person, text, title="Chains", key="label", path=None):
    groups = {x["title"]: x["hits"] for x in reply(person, text, path)["groups"]}
    return [hit[key] for hit in groups.get(title, [])]


def another_study(person, name, *modes):
    study = person.ok("POST", "/studies/", {"name": name})["id"]
    rows = [{"process": "Packing", "failure_mode": mode} for mode in modes]
    person.ok("POST", f"/studies/{study}/worksheet/rows/", {"rows": rows})
    return study


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("UNDERFILLED", ["1", "2"]),
        ("bottle nozzle", ["1"]),
        ("injury", ["3"]),
        ("2", ["2", "3"]),  # Chain 3 belongs to FM2.
        ("checkweigher", []),
        ("%", []),
    ],
)
def test_a_chain_is_found_by_its_code_mode_cause_or_effect(cast, text, codes):
    assert [label.split()[0] for label in hits(cast.viewer, text)] == codes


def test_a_chain_opens_in_the_worksheet_and_its_code_comes_before_all_else(cast):
    chain = cast.lead.chain("1")["id"]
    first = reply(cast.viewer, "1")["groups"][0]["hits"][0]
    assert first["url"] == cast.viewer.page_url(f"worksheet/?reveal=chain:{chain}")


def test_the_hits_follow_edits_and_deletions_and_ignore_accents(cast):
    assert hits(cast.lead, "sizinti") == []
    chain = cast.lead.edit("3", cause="Contada SIZINTI, Çatlak")["id"]
    assert hits(cast.lead, "sızıntı catlak") == ["3 Glass chip in the bottle"]
    cast.lead.ok("DELETE", f"chains/{chain}/")
    assert hits(cast.lead, "sizinti") == []


def test_this_studys_chains_come_first_and_the_list_stays_short(cast):
    another_study(cast.lead, "Boxes", *(f"Glass breaks {n}" for n in range(1, 12)))
    found = hits(cast.lead, "glass")
    assert (found[:2], len(found)) == (["3 Glass chip in the bottle", "1 Glass breaks 1"], 8)


def test_nothing_is_found_in_anothers_study_or_a_deleted_one(cast):
    another_study(cast.outsider, "Secret boxes", "Secret tear")
    own = another_study(cast.lead, "Secret crates", "Secret dent")
    assert hits(cast.lead, "secret", path="/jump/") == ["1 Secret dent"]
    assert hits(cast.lead, "secret", "Studies") == ["Secret crates"]
    cast.lead.submit(f"/studies/{own}/delete/")
    assert hits(cast.lead, "secret") + hits(cast.lead, "secret", "Studies") == []


def test_a_search_that_stops_at_its_limit_says_so(cast, monkeypatch):
    another_study(cast.lead, "Boxes", "Torn")
    assert reply(cast.lead, "torn")["note"] == ""
    monkeypatch.setattr(chain_finding, "MOST_CHAINS", 3)
    assert hits(cast.lead, "torn") == []
    assert "only 1 of your studies" in reply(cast.lead, "torn")["note"]


def test_only_pages_that_one_may_open_are_offered(cast):
    assert hits(cast.lead, "freeze", "Pages") == ["Freeze a revision"]
    assert hits(cast.expert, "freeze", "Pages") + hits(cast.lead, "users", "Pages") == []
    cast.lead.ok("PATCH", "", {"archived": True})
    assert hits(cast.lead, "freeze", "Pages") == []
    assert hits(cast.lead, "details", "Pages") == ["Details"]


def test_a_heading_of_the_help_is_found(cast):
    assert hits(cast.viewer, "hiding", "Help", "url") == ["/help/consensus/#hiding-names"]
