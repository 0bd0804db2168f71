"""With names hidden, nothing that another member can read ties an answer to its author."""

import json
import re

import pytest

from tests.support.cases import case, scores
from tests.support.invented import EVERY_ASK

ANSWERS = "judgements priorities orderings interactions agreement cells"


@pytest.fixture
def hidden(cast):
    cast.open_round(asks=EVERY_ASK)
    for person, value, order in ((cast.expert, 2, "SOD"), (cast.colleague, 9, "DOS")):
        for chain in "123":
            person.rate(chain, reason=f"Reason {value}", S=value, O=value, D=value)
        items = [{"item": key, "term": "equal"} for key in order]
        person.ok("PUT", "rounds/1/orderings/", [{"criterion": None, "items": items}])
        person.ok("PUT", "rounds/1/priorities/", [{"chain": "1", "value": "high"}])
        person.ok("PUT", "rounds/1/interactions/", [{"from": "S", "to": "O", "term": "weak"}])
    cast.close_round()
    # Made while the names were still shown.
    cast.ranking = f"rankings/{cast.lead.rank('fuzzy-gtma')['id']}/"
    cast.lead.ok("PATCH", "", {"hide_names": True})
    return cast


@pytest.mark.parametrize("role", ["lead", "expert", "viewer"])
def test_no_page_or_route_names_the_author_of_an_answer(hidden, role):
    reader = getattr(hidden, role)
    exported = reader.get("export/")
    texts = [json.dumps(reader.get(f"rounds/1/{name}/")) for name in ANSWERS.split()]
    texts += [json.dumps([exported[key] for key in ("experts", "rounds", "rankings")])]
    texts += [json.dumps(reader.get(hidden.ranking))]
    pages = [
        "rounds/1/",
        "rounds/1/agreement/",
        f"chains/{reader.chain('1')['id']}/",
        hidden.ranking,
    ]
    # Who has answered stays visible.
    texts += [re.sub(r'(?s)<section id="progress".*?</section>', "", reader.page(p)) for p in pages]
    assert [text[:200] for text in texts if "Colleague" in text or '"E2"' in text] == []
    histories = json.dumps([exported["history"], reader.listed("history/")]) + reader.page(
        "history/"
    )
    assert "Reason 9" not in histories
    assert exported["withheld"]["names"] is True


def test_ones_own_answers_keep_ones_key_and_the_others_one_alias(hidden):
    rows = hidden.expert.listed("rounds/1/judgements/")
    assert {row["expert"] for row in rows if row["value"] == 2} == {"E1"}
    assert len({row["expert"] for row in rows}) == 2
    assert "Reason 2" in hidden.expert.page("history/")


def test_an_export_without_names_ranks_alike(hidden):
    ranking = hidden.lead.rank(pool="mean")
    hidden.lead.open_study(hidden.lead.get("export/"))
    assert scores(hidden.lead.rank(pool="mean")) == scores(ranking) == dict.fromkeys("123", 5.5**3)


def test_no_discipline_is_shown_beside_one_of_one_and_fucom_names_nobody(cast):
    cast.lead.open_study(case("brake-hoses") | {"hide_names": True})
    leanings = cast.lead.get("rounds/1/agreement/")["leanings"]
    assert [row["name"] for row in leanings if row["kind"] == "discipline"] == []
    cast.lead.open_study(case("furniture") | {"hide_names": True})
    ranking = cast.lead.rank("fuzzy-gtma", fucom="published")
    assert "Expert 1" not in json.dumps(ranking)
    assert "FUCOM overturns 9" in ranking["warnings"][-1]
