"""Pages read only what they show. The study is invented: 450 chains, whose codes count up."""

import json
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from risk import tasks  # noqa: F401  (as in a worker, it connects what follows a run)
from risk.common.errors import ForbiddenError
from risk.judging.judgements import save_judgements
from risk.models import FirstScreen
from risk.rankings import services
from risk.studies.access import member_of
from tests.support.invented import document


def study(count):
    """Chain n is rated n % 10 + 1, 1, 1. The tree is First (Inner), Empty, Last."""
    made = document({str(n): (n % 10 + 1, 1, 1) for n in range(1, count + 1)})
    modes, third = made["processes"][0]["failure_modes"], count // 3
    inner = {"name": "Inner", "failure_modes": modes[third : 2 * third]}
    made["processes"] = [
        {"name": "First", "failure_modes": modes[:third], "processes": [inner]},
        {"name": "Empty"},
        {"name": "Last", "failure_modes": modes[2 * third :]},
    ]
    return made


@pytest.fixture
def lead(cast):
    cast.lead.open_study(study(450))
    return cast.lead


def rows_on(page):
    found = re.findall(r'data-code="(\d+)"|Name of the process">(\w+)', page)
    return [int(code) if code else name for code, name in found]


def sheet_of(page):
    return json.loads(re.search(r'id="sheet"[^>]*>(.*?)</script>', page)[1])


def test_the_worksheets_pages_hold_each_row_once_in_reading_order(lead):
    listed = [row for n in (1, 2, 3, 4) for row in rows_on(lead.page(f"worksheet/?page={n}"))]
    first, inner, last = range(1, 151), range(151, 301), range(301, 451)
    assert listed == ["First", *first, "Inner", *inner, "Empty", "Last", *last]


def test_a_moved_process_takes_its_place_and_a_row_is_found_on_its_page(lead):
    last = next(x["id"] for x in lead.listed("processes/") if x["name"] == "Last")
    lead.ok("POST", f"processes/{last}/move/", {"position": 0})
    assert rows_on(lead.page("worksheet/")) == ["Last", *range(301, 450)]
    assert rows_on(lead.page("worksheet/?page=2")) == [450, "First", *range(1, 149)]
    ids = {x["code"]: x for x in lead.listed("chains/?page_size=500")}
    for wanted, first_row in (
        (f"chain:{ids['148']['id']}", 450),
        (f"chain:{ids['149']['id']}", 149),
        (f"failure_mode:{ids['300']['failure_mode']}", 298),
        (f"process:{last}&page=3", "Last"),
        (f"chain:{10**30}&page=2", 450),
    ):
        assert rows_on(lead.page(f"worksheet/?reveal={wanted}"))[0] == first_row


def test_scoring_opens_at_the_first_gap_and_counts_what_is_left_elsewhere(lead):
    lead.ok("POST", "rounds/", {})
    cells = [(n, key) for n in (*range(1, 202), 450) for key in "SOD" if (n, key) != (201, "D")]
    answers = [{"chain": str(n), "criterion": key, "value": 5} for n, key in cells]
    lead.ok("PUT", "rounds/2/judgements/", answers)
    sheet = sheet_of(lead.page("rounds/2/rate/"))
    assert [x["code"] for x in sheet["chains"]] == [str(n) for n in range(201, 301)]
    assert set(sheet["chains"][0]["answers"]) == {"S", "O"}
    # Chains 301 to 449 have three cells each.
    assert (sheet["total"], sheet["leftElsewhere"]) == (1350, 447)
    lead.ok("POST", "rounds/2/reveal/", {"chains": ["1", "301"]})
    sheet = sheet_of(lead.page("rounds/2/rate/?page=1"))
    assert (sheet["chains"][0]["code"], sheet["total"]) == ("2", 1344)
    assert sheet["leftElsewhere"] == 1 + 99 * 3 + 148 * 3


@pytest.mark.parametrize("method", ["rpn", "action-priority", "fuzzy-topsis"])
def test_a_kept_first_screen_is_the_page_that_the_result_gives(lead, method):
    path = f"rankings/{lead.rank(method)['id']}/"

    def shown():
        return re.sub(
            r'name="csrfmiddlewaretoken" value="\w+"', "", lead.page(path).split("<main")[1]
        )

    kept = shown()
    assert "Page 1 of 5" in kept
    assert "90 rows have high severity" in kept
    assert FirstScreen.objects.update(layout=0, content={}) == 1
    assert shown() == kept


def test_a_change_between_reading_and_locking_is_part_of_the_ranking(cast, monkeypatch):
    cast.lead.type_in("1", S=2, O=2, D=2)
    read_early = services._read_early

    def read_and_be_overtaken(*arguments):
        early = read_early(*arguments)
        cast.lead.type_in("1", S=9)
        return early

    monkeypatch.setattr(services, "_read_early", read_and_be_overtaken)
    ranking = cast.lead.rank()
    assert (ranking["rows"][0]["score"], ranking["outdated"]) == (36, False)


BUDGETS = {"worksheet/": 22, "rounds/2/rate/": 26, "rankings/{id}/": 6}


def test_pages_and_answers_keep_to_their_budgets_of_queries_at_any_size(cast):
    lead, counts = cast.lead, []

    def queries(work, *arguments, **options):
        with CaptureQueriesContext(connection) as captured:
            work(*arguments, **options)
        return sum("SAVEPOINT" not in each["sql"] for each in captured)

    for size in (9, 450):
        lead.open_study(study(size))
        ranking = lead.rank()
        lead.ok("POST", "rounds/", {})
        lead.ok("PUT", "rounds/2/workshop/", {"chain": "1"})
        lead.rate("1", number=2, S=1)
        lead.get("rounds/2/workshop/")
        counts.append(
            {path: queries(lead.page, path.format(**ranking)) for path in BUDGETS}
            | {"answer": queries(lead.rate, "2", number=2, S=1)}
            | {"poll after an answer": queries(lead.get, "rounds/2/workshop/?since=0")}
        )
    assert counts[0] == counts[1]
    budgets = BUDGETS | {"answer": 9, "poll after an answer": 7}
    assert {name: n for name, n in counts[0].items() if n > budgets[name]} == {}


def test_a_role_taken_away_while_an_answer_waits_for_its_turn_counts(cast):
    cast.open_round()
    waiting = member_of(cast.expert.user, cast.study)
    cast.lead.ok("PATCH", f"members/{waiting.pk}/", {"role": "viewer"})
    with pytest.raises(ForbiddenError):
        save_judgements(waiting, 1, [{"chain": "1", "criterion": "S", "value": 5}])
