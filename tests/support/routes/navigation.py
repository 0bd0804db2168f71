from tests.support.routes.roles import LEADS, MEMBERS, PAGE, reads

ROUTES = [
    *reads(PAGE, MEMBERS, "net/ agenda/"),
    ("POST", f"{PAGE}bring-back/", LEADS),
]


def ids_in(cast):
    return {}
