"""The short ways to read a whole study and to store a run give what the long ways would."""

import pytest
from django.db import DatabaseError, transaction

from methods import runs
from risk.rankings.inputs import stored_input
from risk.ratings.stored_evidence import stored_evidence, whole_evidence
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.structure import Outline
from tests.support.invented import document


def test_the_whole_evidence_is_that_of_the_live_chains_in_reading_order(cast):
    lead = cast.lead

    def process(name, *modes, inside=()):
        chains = [{"chains": [{"code": code} for code in codes]} for codes in modes]
        return {"name": name, "failure_modes": chains, "processes": list(inside)}

    tree = [process("First", "ab", "c", inside=[process("Inner", "d")]), process("Last", "ef")]
    lead.open_study(document({}) | {"processes": tree})
    chains = {x["code"]: x for x in lead.listed("chains/")}
    last = next(x["id"] for x in lead.listed("processes/") if x["name"] == "Last")
    lead.ok("POST", f"processes/{last}/move/", {"position": 0})
    lead.ok("POST", f"failure-modes/{chains['c']['failure_mode']}/move/", {"position": 0})
    lead.ok("POST", f"chains/{chains['b']['id']}/move/", {"position": 0})
    lead.ok("DELETE", f"chains/{chains['e']['id']}/")
    lead.type_in("d", S=2, O=3, D=4)

    study = Study.objects.latest("pk")
    whole = whole_evidence(study, Criteria(study), None)
    assert [x["code"] for x in whole.items] == list("fcbad")
    listed = stored_evidence(study, Criteria(study), Outline(study).chains())
    assert (whole.items, sorted(whole.answers)) == (listed.items, sorted(listed.answers))


@pytest.mark.parametrize("number", ["nan", "inf"])
def test_what_is_no_number_is_never_stored_in_a_run(cast, number):
    cast.lead.type_in("1", S=2, O=3, D=4)
    frozen = stored_input(Study.objects.get())
    runs.submit(frozen | {"extra": 1.5}, "rpn", {})
    with pytest.raises(DatabaseError), transaction.atomic():
        runs.submit(frozen | {"extra": float(number)}, "rpn", {})
