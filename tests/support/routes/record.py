from tests.support.routes.roles import API, LEADS, MEMBERS, PAGE, reads

ROUTES = [
    *reads(PAGE, MEMBERS, "list/ list/progress/ overview/first/ overview/outlook/"),
    *reads(PAGE, LEADS, "list/questions/"),
    ("POST", f"{PAGE}list/", LEADS, {"question": "rpn"}),
    ("POST", f"{PAGE}list/method/", LEADS, lambda ids: {"ranking": ids["ranking_id"]}),
    *reads(API, MEMBERS, "list/ overview/"),
    ("DELETE", API, LEADS),
]


def ids_in(cast):
    return {}
