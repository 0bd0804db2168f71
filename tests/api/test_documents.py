import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from risk.models import Study
from tests.support.cases import NAMES, case
from tests.support.ranking import ranked


def holds(whole, part):
    """Whether everything in `part` is in `whole`, in the same places."""
    if isinstance(part, dict):
        return all(holds(whole.get(key), value) for key, value in part.items() if value != "")
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


@pytest.mark.parametrize("name", NAMES)
def test_a_case_loads_and_its_export_holds_all_of_it(cast, name):
    cast.lead.open_study(case(name))
    assert holds(cast.lead.get("export/?as=json"), case(name))


@pytest.mark.parametrize("name", NAMES)
def test_the_server_and_the_command_rank_a_case_alike(cast, name):
    cast.lead.open_study(case(name))
    assert holds(cast.lead.rank("grey"), ranked(case(name), "grey"))


@pytest.fixture
def worked_on(cast):
    lead = cast.lead
    lead.ok("PATCH", "", {"scope": "Line 2\nŞişe", "customer": "=1+1"})
    outer, inner = (row["id"] for row in lead.listed("processes/"))
    lead.ok("POST", f"processes/{inner}/move/", {"parent": outer})
    lead.type_in("3", S=[8, 9], O=2, D=2)
    cast.open_round(chains=["1", "2"])
    cast.expert.rate("1", reason="Seen twice", S=7, O=[2, 4], D=None)
    cast.colleague.rate("1", S=3, O=3, D=3)
    cast.colleague.rate("2", S=1)
    for step in ("reveal", "revote"):
        lead.ok("POST", f"rounds/1/{step}/", {"chains": ["1"]})
    cast.colleague.rate("1", S=6)
    cast.close_round()
    lead.type_in("1", "Agreed", O=5)
    lead.rank("action-priority")
    scale = lead.get("scales/severity-10/")
    scale["terms"][6]["guidance"] = "Reworded"
    lead.ok("PUT", "scales/severity-10/", {"name": "S", "terms": scale["terms"], "base_version": 1})
    lead.ok("DELETE", f"chains/{lead.chain('2')['id']}/?confirm=true")
    lead.rank("grey", level="failure-mode")
    return cast


def test_export_and_import_lose_nothing(worked_on):
    first = worked_on.lead.get("export/")
    worked_on.outsider.open_study(first)
    second = worked_on.outsider.get("export/")
    assert second["history"].pop()["action"] == "study.imported"
    assert second == first
    assert holds(worked_on.lead.rank(), ranked(first))
    for ranking in worked_on.outsider.listed("rankings/"):
        assert "unverified" in worked_on.outsider.page(f"rankings/{ranking['id']}/")


def test_what_is_imported_is_marked_and_tied_to_no_account(worked_on):
    lead = worked_on.lead
    lead.open_study(lead.get("export/"))
    assert [member["name"] for member in lead.listed("members/")] == ["Lead"]
    assert {expert["imported"] for expert in lead.listed("experts/")} == {True}
    assert {entry["imported"] for entry in lead.listed("history/")[1:]} == {True}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_document_can_be_uploaded_as_a_file(cast, encoding):
    content = json.dumps(case("radiator"), ensure_ascii=False).encode(encoding)
    upload = {"file": SimpleUploadedFile("study.json", content)}
    response = cast.lead.client.post("/api/v1/studies/import/", upload)
    assert response.status_code == 201
    assert response.json()["source"].startswith("Sofyalıoğlu")


@pytest.mark.parametrize(
    ("name", "field", "value", "code"),
    [
        ("radiator", "format", "other", "wrong_format"),
        ("radiator", "version", 2, "newer_version"),
        ("radiator", "name", "", "required"),
        ("radiator", "procesess", [], "unknown_field"),
        ("radiator", "criteria.1.scale", "richter", "unknown_scale"),
        ("radiator", "criteria.1.key", "S", "duplicate"),
        ("radiator", "experts.0.weight", 0, "invalid"),
        ("radiator", "processes.0.failure_modes.1.chains.0.code", "1", "duplicate"),
        ("radiator", "processes.0.failure_modes.1.chains", [], "invalid"),
        ("radiator", "rounds.0.judgements.35.value", 11, "off_scale"),
        ("radiator", "rounds.0.judgements.35.chain", "56", "unknown_chain"),
        ("radiator", "rounds.0.judgements.35.expert", "nobody", "unknown_expert"),
        ("aerospace", "rounds.0.measurements.3.value", "much", "invalid"),
        ("aerospace", "rounds.0.measurements.3.value", float("inf"), "invalid"),
        ("furniture", "rounds.0.orderings.4.items.1.term", "huge", "off_scale"),
        ("furniture", "rounds.0.interactions.0.to", "X", "unknown_criterion"),
        ("steel-mill", "rounds.0.priorities.0.value", "urgent", "invalid"),
    ],
)
def test_a_fault_in_a_document_is_named_and_nothing_is_written(cast, name, field, value, code):
    document = holder = case(name)
    *path, last = (int(part) if part.isdigit() else part for part in field.split("."))
    for part in path:
        holder = holder[part]
    holder[last] = value
    assert cast.lead.refused("POST", "/studies/import/", document) == (400, (field, code))
    assert Study.objects.count() == 1


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ('{"format":\n "team', "line 2"),
        ('{"name": 1, "name": 2}', "twice"),
        ("[" * 33 + "]" * 33, "limit of 32"),
        ('{"name": "\\ud800"}', "broken Unicode"),
    ],
)
def test_malformed_json_gets_a_message_that_says_why(cast, body, said):
    response = cast.lead.send("POST", "/studies/import/", body)
    assert response.status_code == 400
    assert said in response.json()["errors"][0]["message"]


def test_a_studys_name_cannot_break_out_of_the_download_header(cast):
    cast.lead.ok("PATCH", "", {"name": '../a"\r\nSet-Cookie: x'})
    header = cast.lead.send("GET", "export/")["Content-Disposition"]
    assert header == 'attachment; filename="a-set-cookie-x.json"'
