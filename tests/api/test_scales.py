import pytest

from risk.models import Study

PATH = "scales/severity-10/"


def edit(cast, level, **changes):
    scale = cast.lead.get(PATH)
    same_meaning = changes.pop("same_meaning", False)
    scale["terms"][level - 1] |= changes
    return {
        "name": scale["name"],
        "terms": scale["terms"],
        "base_version": scale["version"],
        "same_meaning": same_meaning,
    }


@pytest.mark.parametrize("size", [10, 5])
@pytest.mark.parametrize("kind", Study.Kind.values)
def test_every_level_has_guidance_of_its_own(cast, kind, size):
    study = cast.lead.ok("POST", "/studies/", {"name": "New", "kind": kind, "scale_size": size})
    scales = cast.lead.listed(f"/studies/{study['id']}/scales/")
    assert len(scales) == 3
    for scale in scales:
        terms = scale["terms"]
        assert [term["key"] for term in terms] == [str(n) for n in range(1, size + 1)]
        assert len({term["guidance"] for term in terms} - {""}) == size
        assert (terms[0]["fuzzy"], terms[2]["fuzzy"]) == ([1, 1, 2], [2, 3, 4])


def test_numbers_can_change_until_the_first_rating(cast):
    cast.lead.ok("PUT", PATH, edit(cast, 10, value=20, fuzzy=[9, 20, 20]))
    assert cast.lead.type_in("1", S=20, O=2, D=1)["lines"][0]["rpn"] == 40
    assert cast.lead.refused("PUT", PATH, edit(cast, 10, value=15)) == (
        409,
        ("terms", "scale_in_use"),
    )


@pytest.mark.parametrize(
    ("level", "same_meaning", "warns"), [(7, False, True), (7, True, False), (6, False, False)]
)
def test_rewording_a_level_in_use_is_pointed_out(cast, level, same_meaning, warns):
    cast.open_round()
    cast.expert.rate("1", S=7, O=1, D=1)
    cast.close_round()
    cast.lead.ok("PUT", PATH, edit(cast, level, guidance="A death", same_meaning=same_meaning))
    assert any("wording has changed" in text for text in cast.lead.rank()["warnings"]) is warns
    assert ("Earlier wording" in cast.viewer.page("rounds/1/")) is warns
    assert cast.lead.listed("rounds/1/judgements/")[0]["scale_version"] == 1


def test_an_answer_to_wording_that_has_been_replaced_is_refused(cast):
    cast.open_round()
    answer = [{"chain": "1", "criterion": "S", "value": 7, "scale_version": 1}]
    cast.lead.ok("PUT", PATH, edit(cast, 7, label="Majör", same_meaning=True))
    cast.expert.ok("PUT", "rounds/1/judgements/", answer)
    cast.lead.ok("PUT", PATH, edit(cast, 7, guidance="A death"))
    assert cast.expert.refused("PUT", "rounds/1/judgements/", answer) == (
        409,
        ("0.scale_version", "scale_changed"),
    )


def test_the_second_of_two_edits_is_told(cast):
    first, second = edit(cast, 1, label="One"), edit(cast, 2, label="Two")
    cast.lead.ok("PUT", PATH, first)
    assert cast.lead.refused("PUT", PATH, second) == (409, ("base_version", "stale_edit"))


def test_a_study_edits_its_own_copy(cast):
    cast.lead.ok("PUT", PATH, edit(cast, 1, label="Mine"))
    other = cast.lead.ok("POST", "/studies/", {"name": "Other"})["id"]
    assert cast.lead.get(f"/studies/{other}/{PATH}")["terms"][0]["label"] == "None"
