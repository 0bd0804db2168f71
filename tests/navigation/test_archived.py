import pytest

from tests.support.invented import ACTION


@pytest.fixture
def archived(cast):
    cast.lead.ok("PATCH", "", {"archived": True})
    return cast


@pytest.mark.parametrize(
    ("path", "control"),
    [("worksheet/", "add-chain"), ("rounds/", "Open the round"), ("actions/", "Add an action")],
)
def test_a_control_goes_with_archiving_and_returns_with_the_study(archived, path, control):
    assert control not in archived.lead.page(path)
    archived.lead.submit("bring-back/")
    assert control in archived.lead.page(path)


def test_only_a_lead_is_offered_to_bring_it_back(archived):
    assert "Bring it back" in archived.lead.page("history/")
    page = archived.expert.page("history/")
    assert ("This study is archived" in page, "Bring it back" in page) == (True, False)


def test_a_page_that_only_edits_says_why_not_and_the_settings_stay_open(archived):
    lead = archived.lead
    refused = lead.browser.get(lead.page_url("revisions/new/"))
    assert refused.status_code == 403
    assert "a lead must first bring it back" in refused.text
    assert "Bring it back" in refused.text
    assert 'name="archived"' in lead.page("settings/")


def test_the_api_still_writes_and_reading_pages_changes_no_role(archived):
    lead = archived.lead
    for path in ("", "worksheet/", "team/"):
        lead.page(path)
    lead.ok("POST", "actions/", ACTION)
    assert lead.edit("1", cause="Worn nozzle")["cause"] == "Worn nozzle"
    assert (lead.get("")["role"], lead.get("")["archived"]) == ("lead", True)
