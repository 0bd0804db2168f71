import pytest

from tests.support.invented import ACTION
from tests.support.sheets import pdf_text

HEADER = {
    "location": "Hall 4",
    "responsible": "Line engineer",
    "team": "Quality and maintenance",
    "confidentiality": "Proprietary",
    "started_on": "2026-01-05",
    "revised_on": "2026-06-30",
}
WORDS = {
    "process": (
        "Manufacturing location",
        "Process responsibility",
        "Work element",
        "Ship-to plant",
    ),
    "design": ("Engineering location", "Design responsibility", "Part", "Vehicle"),
}


def report(cast):
    return " ".join(pdf_text(cast.viewer.download("export/?as=pdf")).split())


@pytest.mark.parametrize("kind", WORDS)
def test_the_header_and_the_structure_are_printed_in_the_words_of_the_kind(cast, kind):
    lead, (location, responsibility, element, level) = cast.lead, WORDS[kind]
    lead.submit("settings/", HEADER | {"name": "Bottling", "kind": kind})
    assert lead.get("").items() >= HEADER.items()
    for page in ("", "settings/"):
        assert all(x in lead.page(page) for x in (location, responsibility, "Proprietary"))
    step = lead.listed("processes/")[1]["id"]
    lead.ok("POST", "functions/", {"process": step, "text": "Seal it", "requirement": "2 Nm"})
    head = lead.ok("POST", "processes/", {"parent": step, "name": "Head", "level": "work-element"})
    lead.edit("3", work_element=head["id"])
    neck = {"process": step, "name": "Neck whole", "special_class": "CC", "chains": ["3"]}
    lead.ok("POST", "characteristics/", neck)
    effect = lead.listed("effects/")[-1]
    lead.ok("PATCH", f"effects/{effect['id']}/", {"level": "ship-to"})
    rating = {"effect": effect["code"], "criterion": "S", "value": 10}
    lead.ok("PATCH", "worksheet/", {"ratings": [rating]})
    lead.type_in("3", O=2, D=3)
    lead.ok("POST", "actions/", ACTION | {"chain": "3"})
    text = report(cast)
    for part in (
        f"{location} Hall 4",
        f"{responsibility} Line engineer",
        "Start date 2026-01-05 Revision date 2026-06-30 Confidentiality level Proprietary",
        "Cross-functional team Quality and maintenance",
        f"Capping Seal it 2 Nm FM2 Glass chip in the bottle Head {element}",
        "Capping Neck whole Product CC 3",
        f"Injury to the consumer {level} 10 3",
        f"{level}: Injury to the consumer (S 10) CC Head Capping head",
        "hits the neck CC 60",
        "3 CC Fit a finer filter",
    ):
        assert part in text


def test_a_simple_studys_report_has_none_of_that(cast):
    cast.lead.type_in("1", S=9, O=2, D=3)
    cast.lead.ok("POST", "actions/", ACTION)
    text = report(cast)
    parts = ("Structure", "Characteristic", "Class", "Work element", "Level", "location")
    assert ([x for x in parts if x in text], text.count("Effects")) == ([], 1)
