"""The sheet in the preview, and the corrections that it offers again."""

import html
import re

from django.core.files.uploadedfile import SimpleUploadedFile

from risk.exchange import saved_mappings
from risk.models import SavedMapping
from tests.support.sheets import table, xlsx

FIRST = "Failure mode,Origin,S,O,D\nPore,Wet gas,9,2,7"
MOVED = "S,O,D,ORIGIN,Failure mode\n8,3,2,Worn die,Crack"


def preview(person, content, path="/studies/import/"):
    file = SimpleUploadedFile("a.csv", content.encode() if isinstance(content, str) else content)
    return person.submit(path, {"file": file})["Location"]


def shown(person, address):
    return person.browser.get(address).context


def correct(person, content=FIRST, choices="column-B=cause"):
    person.submit(preview(person, content), {"shown": choices, "small": "1"})


def row_numbers(context):
    return [row.get("number") for row in context["sheets"][0].rows]


def numbered(count, faulty):
    rows = (f"Mode {n},{'x!' if n in faulty else 7},2,3" for n in range(2, count + 2))
    return "Failure mode,S,O,D\n" + "\n".join(rows)


def test_the_first_rows_are_shown_and_those_with_doubts(cast):
    address = preview(cast.lead, numbered(200, faulty={150}))
    assert row_numbers(shown(cast.lead, address)) == [*range(1, 22), 150, None]
    page = cast.lead.page(address)
    assert 'href="#sheet0-B150"' in page
    assert re.search(r'id="sheet0-B150"[^>]*>x!<a class="mark[^"]*" href="#doubt-1"', page)


def test_a_doubt_past_the_rows_on_show_brings_its_row_when_it_is_followed(cast):
    address = preview(cast.lead, numbered(400, faulty=range(100, 200)))
    assert row_numbers(shown(cast.lead, address))[21:] == [*range(100, 160), None]
    link = re.search(r'href="(\?[^"]*)#sheet0-B199"', cast.lead.page(address))[1]
    assert 'id="sheet0-B199"' in cast.lead.page(address + html.unescape(link))


def test_a_cell_is_shown_as_text(cast):
    page = cast.lead.page(preview(cast.lead, "Failure mode,S,O,<i>x</i>\n<b>Pore</b>,9,2,y"))
    assert "&lt;b&gt;Pore" in page
    assert not re.search("<[bi]>", page)


def test_all_sheets_are_offered_only_for_a_new_study_from_several(cast):
    rows = table(FIRST.replace(",", "|"))
    several, offered = xlsx({"Weld": rows, "Press": rows}), 'value="*"'
    assert offered in cast.lead.page(preview(cast.lead, several))
    assert offered not in cast.lead.page(preview(cast.lead, several, "import/"))
    assert offered not in cast.lead.page(preview(cast.lead, xlsx(rows)))


def test_with_all_sheets_each_is_shown_with_its_own_doubts_and_roles(cast):
    weld = table("Failure mode|Cause|S|O|D\nPore|Wet gas|9|2|7")
    press = table("Failure mode|Origin|S|O|D\nCrack|Worn die|8|3|2\nDent|Drop|x!|3|2")
    address = preview(cast.lead, xlsx({"Weld": weld, "Press": press})) + "?sheet=*"
    page = cast.lead.page(address)
    assert 'href="#sheet1-C3">Press!C3' in page
    assert 'name="column-Press!B"' in page
    rows = shown(cast.lead, f"{address}&column-Press!B=cause")["report"].rows
    assert [row.cause for row in rows] == ["Wet gas", "Worn die", "Drop"]


def test_a_correction_is_offered_for_moved_columns_and_used_only_when_accepted(cast):
    correct(cast.lead)
    address = preview(cast.lead, MOVED)
    context = shown(cast.lead, address)
    assert context["report"].rows[0].cause == ""
    assert "D “ORIGIN”: <strong>Cause</strong>" in cast.lead.page(address)
    accepted = shown(cast.lead, f"{address}?{context['offer']['accept']}")
    assert (accepted["report"].rows[0].cause, accepted["offer"]) == ("Worn die", None)
    declined = shown(cast.lead, f"{address}?{context['offer']['decline']}")
    assert (declined["report"].rows[0].cause, declined["offer"]) == ("", None)


def test_it_is_not_offered_to_another_user_or_for_other_headings(cast):
    correct(cast.lead)
    assert shown(cast.viewer, preview(cast.viewer, MOVED))["offer"] is None
    assert shown(cast.lead, preview(cast.lead, MOVED.replace("ORIGIN", "Lot")))["offer"] is None


def test_the_api_keeps_a_correction_and_never_uses_one(cast):
    cast.lead.upload("/studies/import/", FIRST, mapping={"Origin": "cause"})
    made = cast.lead.upload("/studies/import/", MOVED).json()
    assert cast.lead.listed(f"/studies/{made['id']}/chains/")[0]["cause"] == ""
    assert shown(cast.lead, preview(cast.lead, MOVED))["offer"]["accept"] == "column-D=cause"


def test_a_correction_that_was_only_previewed_or_was_refused_is_not_kept(cast):
    cast.lead.page(f"{preview(cast.lead, FIRST)}?column-B=cause")
    correct(cast.lead, choices="column-B=S&column-C=S")
    assert not SavedMapping.objects.exists()


def test_only_its_user_can_have_it_forgotten(cast):
    correct(cast.lead)
    headings = SavedMapping.objects.get().headings
    for person, left in ((cast.viewer, 1), (cast.lead, 0)):
        person.submit(preview(person, MOVED), {"forget": headings})
        assert SavedMapping.objects.count() == left


def test_a_later_correction_replaces_the_earlier_and_only_the_last_few_are_kept(cast, monkeypatch):
    monkeypatch.setattr(saved_mappings, "MOST_KEPT", 2)
    correct(cast.lead, FIRST.replace("Origin", "Lot"))
    correct(cast.lead)
    correct(cast.lead, choices="column-B=effect")
    correct(cast.lead, FIRST.replace("Origin", "Jig"))
    assert shown(cast.lead, preview(cast.lead, MOVED))["offer"]["accept"] == "column-D=effect"
    assert shown(cast.lead, preview(cast.lead, MOVED.replace("ORIGIN", "Lot")))["offer"] is None
