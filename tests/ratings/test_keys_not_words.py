"""No logic reads a text that is there to be shown."""

import pytest
from django.utils import timezone

from methods.core.fuzzy import orderings
from risk.consensus import decisions
from risk.models import Invitation
from tests.support.cases import case
from tests.support.invented import document

LOWERED = [("1", None)]


def as_first_released(value):
    """Without the keys that the first release did not write."""
    if isinstance(value, list):
        return list(map(as_first_released, value))
    if not isinstance(value, dict):
        return value
    new = ["accepted", "naming_experts"] + ["criterion"] * ("actor" in value)
    return {key: as_first_released(x) for key, x in value.items() if key not in new}


def rename(lead, key, name):
    lead.ok("PATCH", f"criteria/{key}/", {"name": name})


def test_a_lowered_severity_is_found_whatever_the_criteria_are_called(cast):
    lead = cast.lead
    rename(lead, "S", "Şiddet")
    lead.type_in("1", S=9)
    lead.type_in("1", S=3)
    rename(lead, "S", "Bedeutung")
    rename(lead, "O", "Severity")
    lead.type_in("2", S=3, O=9)
    lead.type_in("2", O=2)
    exported = lead.get("export/")
    for each in (exported, as_first_released(exported), None):
        assert lead.found("severity_lowered") == LOWERED
        each and lead.open_study(each)


def lowered_and_accepted(cast):
    cast.lead.type_in("1", S=9)
    cast.open_round()
    cast.expert.rate("1", S=3)
    cast.colleague.rate("1", S=3)
    cast.close_round()
    cast.lead.ok("POST", "rounds/1/accept/")


def test_accepting_in_bulk_explains_nothing_in_any_language(cast, monkeypatch):
    monkeypatch.setattr(decisions, "_", lambda text: "Unstrittig: Median von %d Antworten.")
    lowered_and_accepted(cast)
    assert cast.lead.found("severity_lowered") == LOWERED
    cast.lead.open_study(cast.lead.get("export/"))
    assert cast.lead.found("severity_lowered") == LOWERED


def test_nor_does_it_in_a_document_of_the_first_release(cast):
    lowered_and_accepted(cast)
    cast.lead.open_study(as_first_released(cast.lead.get("export/")))
    assert cast.lead.found("severity_lowered") == LOWERED


def test_a_leads_own_reason_counts_however_it_starts(cast):
    cast.lead.type_in("1", S=9)
    cast.lead.type_in("1", "Undisputed: the median of the new trials is 3.", S=3)
    assert cast.lead.found("severity_lowered") == []
    cast.lead.open_study(cast.lead.get("export/"))
    assert cast.lead.found("severity_lowered") == []


@pytest.mark.parametrize("is_released", [False, True])
def test_a_ranking_hides_names_however_its_tables_and_warnings_are_worded(
    cast, monkeypatch, is_released
):
    lead, study = cast.lead, case("furniture")
    study["experts"] = [x | {"name": f"Secret {x['key']}"} for x in study["experts"]]
    if not is_released:
        monkeypatch.setattr(orderings, "OVERTURNS", "FUCOM kehrt um:")
        monkeypatch.setattr(orderings, "COLUMNS", ["Fachkraft", *orderings.COLUMNS[1:]])
    lead.open_study(study)
    ranking = lead.rank("fuzzy-topsis", fucom="published")
    assert ("Secret" in str(ranking["warnings"]), "Secret" in str(ranking["steps"])) == (True, True)
    if is_released:
        lead.open_study(as_first_released(lead.get("export/")))
    lead.ok("PATCH", "", {"hide_names": True})
    path = f"rankings/{lead.listed('rankings/')[0]['id']}/"
    assert "Secret" not in str(lead.get(path)) + lead.page(path)


def test_deactivating_someone_revokes_their_own_invitations_and_no_namesakes(cast):
    for person in (cast.expert, cast.colleague):
        [member] = (x for x in cast.lead.listed("members/") if x["email"] == person.email)
        cast.lead.ok("PATCH", f"members/{member['id']}/", {"role": "lead"})
    cast.colleague.user.name, cast.lead.user.is_admin = "Expert", True
    cast.colleague.user.save()
    cast.lead.user.save()
    made = [person.ok("POST", "invitations/", {})["id"] for person in (cast.expert, cast.colleague)]
    cast.lead.ok("PATCH", f"/users/{cast.expert.user.pk}/", {"is_active": False})
    revoked = Invitation.objects.filter(revoked_at__lte=timezone.now())
    assert [each.pk for each in revoked] == made[:1]


def test_revisions_tell_experts_apart_by_their_keys(cast):
    lead = cast.lead
    lead.open_study(document({}, experts=[{"key": "a", "name": "Quality"}]))
    lead.ok("POST", "revisions/", {})
    exported = lead.get("export/")
    exported["experts"][0] |= {"name": "Qualität", "weight": 2}
    lead.open_study(exported)
    [change] = lead.listed("revisions/1/changes/")
    assert (change["change"], change["after"]) == ("changed", {"weight": 2})
