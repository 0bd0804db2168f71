import pytest

from tests.support.columns import CELLS, COLUMNS, cells_in, columns_in


def shown(response):
    """What a browser would send for the page as it is."""
    forms = [*response.context["forms"], response.context["new"]]
    return {field.html_name: field.value() or "" for form in forms for field in form}


@pytest.fixture
def page(lead):
    """Submits the form as it was first shown, with these fields changed."""
    response = lead.browser.get(lead.page_url("columns/"))
    prefixes = {x.stored.key: x.prefix for x in response.context["forms"]} | {"new": "new"}

    def submit(changes, **buttons):
        typed = {f"{prefixes[key]}-{name}": x for (key, name), x in changes.items()}
        return lead.submit("columns/", shown(response) | typed | buttons)

    return submit


def names(lead):
    return [each["name"] for each in columns_in(lead)]


def test_any_button_saves_all_that_was_typed(lead, page):
    typed = {("supplier", "name"): "Vendor", ("shift", "choices"): "Weekend\r\n"}
    typed |= {("new", "name"): "Line", ("new", "kind"): "choice", ("new", "choices"): "A\r\nB"}
    assert page(typed, earlier="tried-on").status_code == 302
    assert [(x["name"], x["choices"]) for x in columns_in(lead)] == [
        ("Vendor", []),
        ("Tried on", []),
        ("Shift", ["Early", "Late", "Night", "Weekend"]),
        ("Line", ["A", "B"]),
    ]


def test_a_refusal_saves_nothing_and_keeps_all_that_was_typed(lead, page):
    typed = {("supplier", "name"): "Vendor", ("shift", "choice1"): "", ("new", "name"): "Line"}
    text = page(typed).content.decode()
    assert "“Late” (chain 1)" in text
    assert 'value="Vendor"' in text
    assert 'value="Line"' in text
    assert columns_in(lead) == COLUMNS


@pytest.mark.parametrize(
    ("typed", "choices", "first"),
    [
        (["Early", "Evening", "Night"], ["Early", "Evening", "Night"], "Evening"),
        (["Late", "Early", "Night"], ["Late", "Early", "Night"], "Late"),
        (["Dawn", "Early", "Late"], ["Dawn", "Early", "Late"], "Late"),
        (["Early", "Night", "Night"], ["Early", "Night"], "Night"),
        (["Early", "Night", ""], ["Early", "Late", "Night"], "Late"),
    ],
    ids=["renamed", "swapped", "shifted", "merged", "refused"],
)
def test_typing_over_choices_renames_only_one_that_is_gone(lead, page, typed, choices, first):
    page({("shift", f"choice{n}"): text for n, text in enumerate(typed)})
    assert columns_in(lead)[1]["choices"] == choices
    assert [cells_in(lead)[code]["shift"] for code in "12"] == [first, "Early"]


def test_removing_values_asks_first_and_keeps_what_was_typed(lead, page):
    asked = page({("supplier", "name"): "Vendor"}, remove="shift")
    assert "holds values in 2 chains" in asked.content.decode()
    assert cells_in(lead) == CELLS
    lead.submit("columns/", shown(asked) | {"remove-with-values": "shift"})
    assert names(lead) == ["Vendor", "Tried on"]


def test_a_colleagues_change_is_kept_unless_the_lead_saves_over_it_knowingly(lead, page):
    lead.ok("PATCH", "columns/supplier/", {"name": "Maker"})
    lead.ok("PATCH", "columns/shift/", {"name": "Crew"})
    warned = page({("supplier", "name"): "Vendor"})
    assert "It is now: Maker" in warned.content.decode()
    lead.submit("columns/", shown(warned))
    assert names(lead) == ["Vendor", "Crew", "Tried on"]


def test_an_expert_is_shown_the_columns_and_no_control(cast, lead):
    text = cast.expert.page("columns/")
    assert "Early · Late · Night" in text
    assert "new-name" not in text
