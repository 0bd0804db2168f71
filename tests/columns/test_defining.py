import pytest

from tests.support.columns import CELLS, COLUMNS, cells_in, columns_in, fill


def edits(lead):
    entries = [x for x in lead.listed("history/") if x["action"] == "chain.edited"]
    return sorted(((x["subject"], x["before"], x["after"]) for x in entries), key=lambda x: x[0])


def test_every_member_sees_the_columns_in_their_order(cast, lead):
    assert columns_in(cast.viewer) == COLUMNS


@pytest.mark.parametrize(
    ("name", "key"),
    [("Tedarikçi", "tedarikci"), ("供应商", "供应商"), ("2026", "column-2026"), ("%", "column")],
)
def test_a_key_is_made_from_the_name(cast, name, key):
    assert cast.lead.ok("POST", "columns/", {"name": name})["key"] == key
    assert cast.lead.get(f"columns/{key}/")["name"] == name


def test_a_key_outlasts_its_name_and_is_not_given_twice(lead):
    assert lead.ok("PATCH", "columns/supplier/", {"name": "Vendor"})["key"] == "supplier"
    assert lead.ok("POST", "columns/", {"name": "Supplier"})["key"] == "supplier-2"
    assert cells_in(lead) == CELLS


@pytest.mark.parametrize("name", ["tried  ON", "Cause", "rpn", "Cost"])
def test_a_name_that_the_worksheet_has_is_refused(lead, name):
    lead.ok("POST", "criteria/", {"name": "Cost"})
    assert lead.refused("POST", "columns/", {"name": name}) == (400, ("name", "duplicate"))
    assert lead.refused("PATCH", "columns/shift/", {"name": name}) == (400, ("name", "duplicate"))


@pytest.mark.parametrize(
    ("facts", "code"),
    [
        ({"kind": "choice"}, "required"),
        ({"kind": "choice", "choices": ["Yes", "yes "]}, "invalid"),
        ({"kind": "date", "choices": ["Yes"]}, "invalid"),
    ],
)
def test_choices_must_fit_the_kind(cast, facts, code):
    assert cast.lead.refused("POST", "columns/", {"name": "X", **facts}) == (400, ("choices", code))


def test_the_twenty_first_column_is_refused(cast):
    for n in range(20):
        cast.lead.ok("POST", "columns/", {"name": f"Extra {n}"})
    assert cast.lead.refused("POST", "columns/", {"name": "More"}) == (400, ("", "limit"))


def test_columns_are_moved_and_close_ranks(lead):
    lead.ok("PATCH", "columns/tried-on/", {"position": 0})
    lead.ok("PATCH", "columns/supplier/", {"position": 9})
    assert [x["key"] for x in lead.listed("columns/")] == ["tried-on", "shift", "supplier"]
    lead.ok("DELETE", "columns/shift/?confirm=true")
    assert [x["position"] for x in lead.listed("columns/")] == [0, 1]


def test_cells_follow_a_renamed_choice(lead):
    edited = lead.ok("PATCH", "columns/shift/", {"renamed_choices": {"Late": "Evening"}})
    assert edited["choices"] == ["Early", "Evening", "Night"]
    assert edits(lead) == [("1", {"custom.shift": "Late"}, {"custom.shift": "Evening"})]
    assert cells_in(lead)["1"] == CELLS["1"] | {"shift": "Evening"}


def test_two_choices_become_one(lead):
    edited = lead.ok("PATCH", "columns/shift/", {"renamed_choices": {"Late": "early"}})
    assert edited["choices"] == ["Early", "Night"]
    assert [cells_in(lead)[code]["shift"] for code in "12"] == ["Early", "Early"]


def test_a_choice_cannot_be_renamed_to_what_is_no_choice(lead):
    edit = {"renamed_choices": {"Late": "Evening"}, "choices": ["Early", "Late", "Night"]}
    assert lead.refused("PATCH", "columns/shift/", edit) == (409, ("choices", "values_do_not_fit"))


def test_a_choice_that_a_chain_has_cannot_go_even_if_the_chain_is_deleted(lead):
    lead.ok("DELETE", f"chains/{lead.chain('1')['id']}/")
    response = lead.send("PATCH", "columns/shift/", {"choices": ["Early"]})
    assert response.status_code == 409
    assert "“Late” (deleted chain 1)" in response.json()["errors"][0]["message"]
    assert lead.ok("PATCH", "columns/shift/", {"choices": ["Late", "Early"]})
    assert cells_in(lead) == CELLS


def test_texts_become_choices(lead):
    fill(lead, {"1": {"supplier": "North"}, "2": {"supplier": "north "}, "3": {"supplier": "East"}})
    assert lead.ok("PATCH", "columns/supplier/", {"kind": "choice"})["choices"] == ["North", "East"]
    assert edits(lead) == [("2", {"custom.supplier": "north "}, {"custom.supplier": "North"})]


def test_texts_become_dates(lead):
    fill(lead, {"1": {"supplier": "3/4/2026"}, "2": {"supplier": "25/4/2026"}})
    lead.ok("PATCH", "columns/supplier/", {"kind": "date"})
    assert [cells_in(lead)[code]["supplier"] for code in "12"] == ["2026-04-03", "2026-04-25"]


@pytest.mark.parametrize("text", ["3/4/2026", "soon", "45000", "2026-03-04 10:00 by phone"])
def test_a_text_that_is_not_plainly_a_date_keeps_its_column_a_text(lead, text):
    fill(lead, {"1": {"supplier": text}, "2": {}})
    refusal = lead.refused("PATCH", "columns/supplier/", {"kind": "date"})
    assert refusal == (409, ("kind", "values_do_not_fit"))
    assert (columns_in(lead), cells_in(lead)["1"]) == (COLUMNS, {"supplier": text})


def test_any_column_can_become_text(lead):
    assert lead.ok("PATCH", "columns/shift/", {"kind": "text"})["choices"] == []
    lead.ok("PATCH", "columns/tried-on/", {"kind": "text"})
    assert cells_in(lead) == CELLS


def test_removing_values_needs_confirming_and_the_history_keeps_them(lead):
    assert lead.refused("DELETE", "columns/shift/") == (409, ("confirm", "has_values"))
    lead.ok("DELETE", "columns/shift/?confirm=true")
    assert cells_in(lead)["2"] == {"supplier": "007"}
    assert edits(lead) == [
        ("1", {"custom.shift": "Late"}, {"custom.shift": ""}),
        ("2", {"custom.shift": "Early"}, {"custom.shift": ""}),
    ]
    assert lead.listed("history/")[0]["before"] == COLUMNS[1]


def test_a_duplicated_chain_has_the_cells_of_its_original(lead):
    copy = lead.ok("POST", f"chains/{lead.chain('2')['id']}/duplicate/")
    assert cells_in(lead)[copy["code"]] == CELLS["2"]
