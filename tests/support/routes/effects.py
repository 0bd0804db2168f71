from tests.support.routes.roles import API, CONTRIBUTORS, MEMBERS, PAGE, reads

ROUTES = [
    *reads(f"{PAGE}effects/", MEMBERS, ". <effect_id>/"),
    ("POST", f"{PAGE}effects/", CONTRIBUTORS, {"text": "Label comes off"}),
    ("POST", f"{PAGE}effects/<effect_id>/", CONTRIBUTORS, {"do": "remove"}),
    *reads(f"{API}effects/", MEMBERS, ". <effect_id>/"),
    ("POST", f"{API}effects/", CONTRIBUTORS, {"text": "Label comes off", "level": "ship-to"}),
    ("PATCH", f"{API}effects/<effect_id>/", CONTRIBUTORS, {"text": "Line stops", "level": "plant"}),
    ("DELETE", f"{API}effects/<effect_id>/", CONTRIBUTORS),
    (
        "POST",
        f"{API}effects/<effect_id>/merge/",
        CONTRIBUTORS,
        lambda ids: {"into": ids["other_effect"]},
    ),
]


def ids_in(cast):
    other = cast.lead.listed("effects/")[0]["id"]
    return {
        "effect_id": cast.lead.ok("POST", "effects/", {"text": "Unused"})["id"],
        "other_effect": other,
    }
