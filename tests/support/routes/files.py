from tests.support.routes.roles import API, MEMBERS, PAGE

ROUTES = [
    ("GET", f"{PAGE}export/", MEMBERS),
    ("GET", f"{API}export/", MEMBERS),
]


def ids_in(cast):
    return {}
