from tests.support.routes.roles import API, LEADS, MEMBERS, PAGE, reads

ROUTES = [
    ("GET", f"{PAGE}columns/", MEMBERS),
    ("POST", f"{PAGE}columns/", LEADS, {"new-name": "Supplier", "new-kind": "text"}),
    *reads(f"{API}columns/", MEMBERS, ". <column_key>/"),
    ("POST", f"{API}columns/", LEADS, {"name": "Line", "kind": "choice", "choices": ["A", "B"]}),
    (
        "PATCH",
        f"{API}columns/<column_key>/",
        LEADS,
        {"name": "Shifts", "renamed_choices": {"Late": "Night"}, "position": 0},
    ),
    ("DELETE", f"{API}columns/<column_key>/", LEADS),
]


def ids_in(cast):
    column = {"name": "Shift", "kind": "choice", "choices": ["Early", "Late"]}
    return {"column_key": cast.lead.ok("POST", "columns/", column)["key"]}
