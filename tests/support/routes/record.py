from tests.support.routes.roles import LEADS, MEMBERS, PAGE, reads

ROUTES = [
    *reads(PAGE, MEMBERS, "list/"),
    ("POST", f"{PAGE}list/", LEADS, {"method": "rpn"}),
]


def ids_in(cast):
    return {}
