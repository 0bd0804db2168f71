from tests.support.routes.roles import API, MEMBERS, PAGE, reads

ROUTES = [
    *reads(f"{PAGE}worksheet/", MEMBERS, "live/ <row_id>/"),
    ("POST", f"{PAGE}worksheet/live/", MEMBERS, {"chain": "1"}),
    ("POST", f"{PAGE}worksheet/view/", MEMBERS, {"hidden": '["notes"]'}),
    ("GET", f"{API}worksheet/replacements/", MEMBERS),
]


def ids_in(cast):
    return {}
