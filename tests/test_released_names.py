"""A program that was written against a release still finds all that it imports."""

import inspect
import subprocess
import sys
from functools import reduce
from importlib import import_module

import pytest

from risk.models import Study
from risk.scales.criteria import Criteria
from risk.studies.access import Right, member_of
from risk.studies.changes import changing
from tests.support.cases import ROOT
from tests.support.invented import ACTION

RELEASED = (ROOT / "tests/data/release/names.txt").read_text(encoding="utf-8").splitlines()


def takes(function, wanted):
    parameters = inspect.signature(function).parameters.values()
    names = [x.name for x in parameters if x.kind not in (x.VAR_POSITIONAL, x.VAR_KEYWORD)]
    return names[: len(wanted)] == wanted


def test_every_name_resolves_and_takes_its_parameters_in_their_order():
    lost = []
    for module, *entries in map(str.split, RELEASED):
        for entry in entries:
            name, _bracket, parameters = entry.rstrip(")").partition("(")
            thing = reduce(
                lambda x, part: getattr(x, part, lost), name.split("."), import_module(module)
            )
            wanted = parameters.split(",") if parameters else []
            if thing is lost or (wanted and not takes(thing, wanted)):
                lost.append(f"{module} {entry}")
    assert lost == []


@pytest.mark.parametrize(
    "program",
    [
        "from risk.tables.cells import address; assert address(0, 1) == 'B1'",
        "from risk.tables import cells; assert cells.address(0, 1) == 'B1'",
        "from risk.tables.cells import *; assert address(0, 1) == 'B1'",
        "import risk.tables.cells; assert risk.tables.cells.address(0, 1) == 'B1'",
    ],
)
def test_each_way_to_import_works_in_a_new_process(program):
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT).returncode == 0


def test_a_name_that_never_was_is_still_missing():
    for module in ("risk.judging.evidence", "risk.judging.rounds"):
        assert not hasattr(import_module(module), "never_released")


def test_replacing_a_released_name_replaces_the_one_in_use(monkeypatch):
    monkeypatch.setattr(import_module("risk.consensus.review"), "WIDE", 0.5)
    assert import_module("risk.ratings.disputes").WIDE == 0.5


def test_retired_functions_still_do_their_work(cast):
    def old(path):
        module, _dot, name = path.rpartition(".")
        return getattr(import_module(f"risk.{module}"), name)

    cast.lead.ok("POST", "criteria/", {"name": "Cost"})
    cast.lead.type_in("1", S=2, O=3, D=4)
    cast.lead.ok("POST", "actions/", ACTION)
    study = Study.objects.get()
    criteria, chain = Criteria(study), study.chains.get(code="1")
    [line], actions = old("worksheet.lines.lines_of")(study, criteria, [chain]), chain.actions.all()
    assert old("judging.values.rated_as")(line, {"O": 1}).rpn == 8
    assert old("actions.outcomes.best_expected")(actions, criteria) == {"O": 2}
    assert old("actions.outcomes.still_expected")(actions, criteria, line, line) == {"O": 2}
    assert old("spreadsheets.worksheet_table.worksheet_table")(study, "aiag-4").rows[0]["rpn"] == 24
    assert old("revisions.comparing.document_at")(study, "present")["name"] == "Bottling line"
    assert old("studies.access.marks_for")(cast.lead.user, study.pk).pulse == study.pulse
    assert old("common.direct.objects")((Study,), "FROM risk_study")[0][0].edition == study.edition
    with changing(member_of(cast.lead.user, study.pk), Right.LEAD) as change:
        entry = old("worksheet.shapes.TypedRating")(chain="1", criterion="cost", value=7.5)
        old("worksheet.measurements.type_measurement")(
            change, chain, criteria.by_key["cost"], entry, None
        )
    assert cast.lead.cells("1")["cost"]["value"] == 7.5
