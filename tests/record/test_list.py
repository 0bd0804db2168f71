import io
from datetime import timedelta

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from methods import runs
from methods.models import Run
from risk.models import HistoryEntry, Ranking, Study
from risk.rankings import record
from tests.support.invented import ACTION, document

BY_PRIORITY, BY_RPN = ["3", "2", "1"], ["1", "2", "3"]


def choose(lead, method, **params):
    return lead.ok("PATCH", "", {"method_of_record": {"method": method, "params": params}})


def order(ranking):
    return [row["code"] for row in ranking["rows"]]


def work():
    for run in Run.objects.all():
        runs.execute(run.pk)


@pytest.fixture
def large(rated, monkeypatch):
    monkeypatch.setattr(record, "CHAINS_AT_ONCE", 2)
    return rated


def test_a_viewer_gets_the_list_in_the_first_reply_and_leaves_no_trace(rated):
    edition, entries = Study.objects.get().edition, HistoryEntry.objects.count()
    listed = rated.viewer.get("list/")
    assert (listed["method"], listed["status"], listed["outdated"]) == (
        "action-priority",
        "done",
        False,
    )
    assert (order(listed), listed["chosen"]) == (BY_PRIORITY, False)
    assert rated.lead.get("list/")["id"] == listed["id"]
    assert (Study.objects.get().edition, HistoryEntry.objects.count()) == (edition, entries)
    assert (Run.objects.count(), rated.lead.listed("rankings/")) == (1, [])
    assert "rankings" not in rated.lead.get("export/")


@pytest.mark.parametrize(
    ("sample", "method"),
    [("brake-hoses", "action-priority"), ("aerospace", "tpop"), ("furniture", "fuzzy-topsis")],
)
def test_until_a_lead_chooses_the_method_suits_the_study(cast, sample, method):
    cast.lead.study = cast.lead.ok("POST", f"/samples/{sample}/")["id"]
    assert cast.lead.get("")["method_of_record"] == {"method": method, "params": {}}
    listed = cast.lead.get("list/")
    assert (listed["method"], listed["status"], listed["unranked"]) == (method, "done", [])


def test_scales_of_five_get_the_rpn_and_cannot_choose_action_priority(cast):
    made = cast.lead.ok("POST", "/studies/", {"name": "Five", "scale_size": 5})
    cast.lead.study = made["id"]
    assert made["method_of_record"]["method"] == "rpn"
    body = {"name": "New", "method_of_record": {"method": "action-priority"}}
    assert cast.lead.refused("PATCH", "", body)[0] == 400
    assert cast.lead.get("")["name"] == "Five"
    assert "has no chains yet" in cast.lead.page("list/")


def test_a_choice_is_kept_with_its_history_and_a_trial_does_not_replace_it(rated):
    assert choose(rated.lead, "rpn")["method_of_record"] == {"method": "rpn", "params": {}}
    assert rated.viewer.listed("history/")[0]["after"] == {
        "method_of_record": {"method": "rpn", "params": {}}
    }
    rated.lead.rank("action-priority")
    assert order(rated.viewer.get("list/")) == BY_RPN
    assert rated.lead.ok("PATCH", "", {"method_of_record": None, "name": "New"})["name"] == "New"
    assert order(rated.viewer.get("list/")) == BY_PRIORITY


@pytest.mark.parametrize(
    ("given", "fault"),
    [
        ({"method": "dice"}, ("method_of_record.method", "unknown_method")),
        (
            {"method": "rpn", "params": {"zeta": 1}},
            ("method_of_record.params.zeta", "unknown_parameter"),
        ),
        ({"params": {}}, ("method_of_record.method", "required")),
        ("rpn", ("method_of_record", "invalid")),
    ],
)
def test_a_bad_choice_is_refused(rated, given, fault):
    assert rated.lead.refused("PATCH", "", {"method_of_record": given}) == (400, fault)


def test_only_a_lead_chooses(rated):
    assert rated.expert.refused("PATCH", "", {"method_of_record": {"method": "rpn"}})[0] == 403


def test_the_list_follows_ratings_texts_and_deletions_but_no_blind_answer(rated):
    lead = rated.lead
    assert order(lead.get("list/")) == BY_PRIORITY
    lead.type_in("1", S=10)
    assert order(lead.get("list/")) == ["1", "3", "2"]
    lead.edit("1", cause="Worn nozzle")
    assert lead.get("list/")["rows"][0]["cause"] == "Worn nozzle"
    rated.open_round(kind="initial")
    rated.expert.rate("1", S=1, O=1, D=1)
    assert order(lead.get("list/")) == ["1", "3", "2"]
    rated.close_round()
    assert order(lead.get("list/")) == BY_PRIORITY
    lead.ok("DELETE", f"chains/{lead.chain('3')['id']}/?confirm=true")
    assert order(lead.get("list/")) == ["2", "1"]


def test_with_nothing_rated_every_chain_is_listed_as_not_ranked(cast):
    listed = cast.viewer.get("list/")
    assert (listed["status"], listed["rows"], len(listed["unranked"])) == ("done", [], 3)
    page = cast.viewer.page("list/")
    assert "No chain has all the values" in page
    assert "Up to date" not in page


def test_a_method_that_can_no_longer_run_says_why_and_shows_no_earlier_list(rated):
    lead = rated.lead
    lead.ok("POST", "criteria/", {"key": "cost", "name": "Cost"})
    choose(lead, "grey", weights={"S": 1, "O": 1, "D": 1, "cost": 0})
    assert len(lead.get("list/")["rows"]) == 3
    lead.ok("DELETE", "criteria/cost/")
    listed = lead.get("list/")
    assert (listed["status"], listed["rows"]) == ("failed", [])
    assert "cost" in listed["error"]
    assert all("cannot rank this study" in rated.viewer.page(path) for path in ("", "list/"))
    assert lead.refused("POST", "revisions/", {}) == (409, ("ranking", "no_list"))


def test_a_large_study_shows_the_earlier_list_as_outdated_until_a_worker_is_done(large):
    lead = large.lead
    assert (lead.get("list/")["status"], lead.get("list/")["rows"]) == ("queued", [])
    work()
    lead.type_in("1", S=10)
    earlier = lead.get("list/")
    assert (earlier["status"], earlier["outdated"], order(earlier)) == ("queued", True, BY_PRIORITY)
    for path in ("", "list/"):
        assert "being brought up to date" in lead.page(path)
        assert "up to date ·" not in lead.page(path)
    assert record.rank_of(Study.objects.get(), "3") is None
    work()
    assert order(lead.get("list/")) == ["1", "3", "2"]
    assert record.rank_of(Study.objects.get(), "3") == 2
    assert lead.browser.get(lead.page_url("list/progress/"))["HX-Refresh"] == "true"


def test_a_large_study_has_one_run_at_a_time_and_then_catches_up(large):
    for severity in (4, 5, 10):
        large.lead.type_in("1", S=severity)
        large.viewer.get("list/")
    assert Run.objects.count() == 1
    work()
    assert large.viewer.get("list/")["outdated"]
    work()
    assert order(large.viewer.get("list/")) == ["1", "3", "2"]


def test_a_reader_who_comes_between_anothers_reading_and_writing_shares_the_run(rated, monkeypatch):
    lock, between = record.locked, []

    def after_another_reader(study_id):
        monkeypatch.setattr(record, "locked", lock)
        between.append(rated.viewer.get("list/")["id"])
        return lock(study_id)

    monkeypatch.setattr(record, "locked", after_another_reader)
    assert [rated.lead.get("list/")["id"]] == between
    assert Run.objects.count() == 1


def test_asking_for_a_rank_starts_no_run(rated):
    assert record.rank_of(Study.objects.get(), "3") is None
    assert not Run.objects.exists()


def test_old_lists_are_pruned_but_not_that_of_a_revision_or_a_trial(rated):
    choose(rated.lead, "rpn")
    frozen = rated.lead.ok("POST", "revisions/", {})["ranking"]
    tried = rated.lead.rank()["id"]
    seen = []
    for detection in range(1, 7):
        rated.lead.type_in("1", D=detection)
        seen.append(rated.lead.get("list/")["id"])
        Run.objects.update(finished_at=timezone.now() - timedelta(minutes=1))
    assert set(Ranking.objects.values_list("pk", flat=True)) == {frozen, tried, *seen[-3:]}
    assert Run.objects.count() == 5
    assert order(rated.viewer.get(f"rankings/{frozen}/")) == BY_RPN


def test_a_revision_takes_the_chosen_method_even_before_a_worker_has_run(large):
    large.lead.rank("rpn")
    choose(large.lead, "action-priority")
    large.lead.ok("POST", "revisions/", {})
    kept = large.lead.get("export/?revision=1")["rankings"][0]
    assert order(kept["result"]) == BY_PRIORITY


def in_workbook(content):
    sheet = openpyxl.load_workbook(io.BytesIO(content))["Ranking"]
    return sheet["A1"].value


def test_programs_get_the_latest_ranking_until_a_lead_chooses_and_pages_the_list(rated):
    lead = rated.lead
    tried = lead.rank("rpn")["id"]
    assert "Risk priority number" in in_workbook(lead.download("export/?as=xlsx"))
    assert lead.get("next-step/")["url"].endswith(f"rankings/{tried}/")
    assert "Action Priority" in in_workbook(
        lead.browser.get(lead.page_url("export/?as=xlsx")).content
    )
    offered = lead.browser.get(lead.page_url("revisions/new/")).context["ranking"]
    assert offered.run.method == "action-priority"
    form = {"ranking": offered.pk, "acknowledge_warnings": "on"}
    assert lead.submit("revisions/new/", form).status_code == 302
    choose(lead, "rpn-sum")
    assert "Sum of ratings" in in_workbook(lead.download("export/?as=xlsx"))
    assert rated.viewer.get("next-step/")["url"].endswith("/list/")


def test_a_forecast_and_a_shortlist_go_by_the_method_of_record(rated):
    lead = rated.lead
    lead.rank("rpn")
    lead.ok("POST", "actions/", ACTION | {"chain": "3", "expected": {"O": 1}})
    forecast = lead.submit("actions/forecast/").url
    work()
    context = lead.browser.get(forecast).context
    assert [row["code"] for row in context["page"]] == ["2", "3", "1"]
    assert context["ranks_now"] == {"3": 1, "2": 2, "1": 3}
    choices = lead.browser.get(lead.page_url("rounds/")).context["choices"]
    assert [each["chain"].code for each in choices] == BY_PRIORITY


def test_a_question_gives_a_trial_that_a_lead_can_make_the_method_of_record(rated):
    lead = rated.lead
    assert "Which chains have the highest RPN?" in lead.page("list/")
    assert "most worried expert" not in lead.page("list/")
    assert "highest RPN?" not in rated.expert.page("list/")
    tried = lead.submit("list/", {"question": "rpn"}).url
    work()
    assert order(lead.get("list/")) == BY_PRIORITY
    assert "Make this the method of record" in lead.page(tried)
    assert "Make this the method of record" not in rated.expert.page(tried)
    lead.submit("list/method/", {"ranking": tried.split("/")[-2]})
    assert order(lead.get("list/")) == BY_RPN
    assert lead.submit("list/", {"question": "why"}).status_code == 400


def test_the_worried_experts_question_takes_the_riskiest_answer(cast):
    cast.lead.open_study(document({"a": ((2, 2, 10), 9, 9), "b": (7, 7, 7)}))
    assert order(cast.lead.get("list/")) == ["b", "a"]
    tried = cast.lead.submit("list/", {"question": "worried"}).url
    work()
    assert [row["code"] for row in cast.lead.browser.get(tried).context["page"]] == ["a", "b"]


@pytest.mark.parametrize(("row", "page"), [("Leak,7,3,4", "list/"), ("Leak,,,", "worksheet/")])
def test_an_import_lands_on_the_list_if_it_brings_ratings(cast, row, page):
    file = SimpleUploadedFile("a.csv", f"Failure mode,S,O,D\n{row}\n".encode())
    preview = cast.lead.submit("/studies/import/", {"file": file}).url
    digest = cast.lead.browser.get(preview).context["report"].digest
    landed = cast.lead.browser.post(preview, {"small": "1", "digest": digest}, follow=True)
    assert landed.request["PATH_INFO"].endswith(page)
    assert "Leak" in landed.text
