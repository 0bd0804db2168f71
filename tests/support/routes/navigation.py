from tests.support.routes.roles import API, LEADS, MEMBERS, PAGE, USERS, reads

ROUTES = [
    *reads(PAGE, MEMBERS, "net/ agenda/ jump/"),
    ("POST", f"{PAGE}bring-back/", LEADS),
    ("GET", f"{API}counts/", MEMBERS),
    *reads("", USERS, "jump/ help/ help/<topic>/ help/<picture>.png"),
]


def ids_in(cast):
    return {"topic": "methods/rpn", "picture": "screenshot"}
