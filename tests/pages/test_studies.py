import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from methods.models import Run
from tests.support.cases import NAMES, case
from tests.support.invented import document

PAGES = [
    "",
    "worksheet/",
    "rounds/",
    "rounds/1/",
    "rankings/",
    "scales/",
    "criteria/",
    "defects/",
    "team/",
    "history/",
]


@pytest.mark.parametrize("name", NAMES)
def test_a_sample_is_one_click_away_credited_and_all_its_pages_open(cast, name):
    lead = cast.lead
    lead.study = int(lead.submit(f"/samples/{name}/").url.split("/")[2])
    assert lead.get("")["source"] == case(name)["source"]
    assert "Source" in lead.page()
    ranking = f"rankings/{lead.rank('grey')['id']}/"
    lead.ok("POST", "rounds/", {})
    for path in [*PAGES, ranking, "rounds/2/rate/"]:
        assert case(name)["name"] in lead.page(path)


def test_the_import_page_names_the_fault(cast):
    upload = SimpleUploadedFile("a.json", b'{"format": "team-fmea-study", "version": 9}')
    assert "format version 9" in cast.lead.submit("/studies/import/", {"file": upload}).text


def test_the_front_page_offers_the_next_step(cast):
    def step(person):
        return person.browser.get(person.page_url("")).context["step"].code

    assert (step(cast.lead), step(cast.expert)) == ("open", "wait")
    cast.open_round()
    assert (step(cast.lead), step(cast.expert), step(cast.viewer)) == ("wait", "rate", "wait")
    cast.expert.rate("1", S=1, O=1, D=1)
    cast.close_round()
    assert (step(cast.lead), step(cast.viewer)) == ("complete", "read")
    assert cast.lead.get("next-step/")["code"] == "rank"
    cast.lead.rank()
    assert cast.lead.get("next-step/")["code"] == "read"


def test_the_picker_sends_own_weights_and_names_a_missing_one(cast):
    form = {"method": "grey", "param-weights": "manual", "weight-S": 4, "weight-O": 3}
    assert "The weight of D" in cast.lead.submit("rankings/", form).text
    cast.lead.submit("rankings/", form | {"weight-D": 3})
    assert Run.objects.get().params == {"weights": {"S": 4, "O": 3, "D": 3}}


def test_a_queued_ranking_shows_progress(cast):
    waiting = cast.lead.submit("rankings/", {"method": "rpn"}).url
    assert "Waiting for a worker" in cast.viewer.page(waiting)


def test_the_charts_match_a_hand_count(cast):
    cast.lead.open_study(
        document({"a": (5, 3, 4), "b": (5, [2, 3], 2), "c": (9, 1, 1), "d": (2, 2)})
    )
    url = cast.lead.page_url(f"rankings/{cast.lead.rank()['id']}/")
    context = cast.lead.browser.get(url).context
    shares = [bar["share"] for bar in context["pareto"]["bars"]]
    assert shares == pytest.approx([100 * 60 / 94, 100 * 85 / 94, 100])
    cells = {cell["key"]: cell["codes"] for cell in context["matrix"]["cells"] if cell["codes"]}
    assert cells == {"9x1": ["c"], "5x3": ["a", "b"], "2x2": ["d"]}
    filtered = cast.lead.browser.get(f"{url}?cell=9x1").context["page"]
    assert [(row["code"], row["rank"]) for row in filtered] == [("c", 3)]


def test_the_scale_editor_saves_a_reworded_level(cast):
    cast.lead.type_in("1", O=3)
    context = cast.lead.browser.get(cast.lead.page_url("scales/occurrence-10/")).context
    forms = [context["form"], context["levels"].management_form, *context["levels"]]
    data = {f.html_name: f.value() for form in forms for f in form if f.value() is not None}
    before = cast.lead.get("scales/occurrence-10/")["terms"]
    assert cast.lead.submit("scales/occurrence-10/", data | {"form-2-label": "Rare"}).url
    before[2]["label"] = "Rare"
    assert cast.lead.get("scales/occurrence-10/")["terms"] == before


def test_saving_the_details_keeps_what_another_lead_changed_meanwhile(cast):
    cast.lead.ok("PATCH", "", {"scope": "Theirs"})
    form = {"name": "Mine", "initial-name": "Bottling line", "kind": "process"}
    cast.lead.submit("settings/", form | {"initial-kind": "process", "initial-scope": ""})
    study = cast.lead.get("")
    assert (study["name"], study["scope"]) == ("Mine", "Theirs")


def test_the_number_of_queries_does_not_grow_with_the_study(cast):
    def queries(chains):
        lead = cast.lead
        lead.open_study(document({f"c{n}": ((1, 2), 3, 4) for n in range(chains)}))
        ranking = f"rankings/{lead.rank()['id']}/"
        lead.ok("POST", "rounds/", {})
        with CaptureQueriesContext(connection) as captured:
            for path in [*PAGES, ranking, "rounds/2/rate/", "export/"]:
                lead.page(path)
            for path in ("worksheet/", "chains/", "rounds/1/judgements/", "history/"):
                lead.get(path)
        return len(captured)

    assert queries(40) == queries(2)


@pytest.mark.parametrize(
    "path",
    [
        "worksheet/?sort=x",
        "worksheet/?process=x&page=-1&reveal=:",
        "worksheet/?q=%00",
        f"rounds/{10**30}/",
        f"rankings/{10**30}/",
        "history/?page=x",
        "scales/%E2%80%AE/",
    ],
)
def test_an_odd_address_is_no_server_error(cast, path):
    assert cast.lead.browser.get(cast.lead.page_url(path)).status_code in (200, 400, 404)
    assert cast.lead.send("GET", path).status_code in (200, 400, 404)
