from tests.support.routes.roles import API, LEADS, PAGE, USERS, reads

COMMENT = f"{API}chains/<row_id>/comments/<comment_id>/"
AUTHOR = LEADS

ROUTES = [
    ("PATCH", COMMENT, AUTHOR, {"text": "On line 3 too", "base": "On line 2 too"}),
    ("DELETE", COMMENT, AUTHOR),
    *reads("", USERS, "studies/deleted/ api/v1/studies/deleted/"),
    ("POST", f"{PAGE}delete/", LEADS),
    ("POST", f"{PAGE}restore/", LEADS),
    ("POST", f"{API}restore/", LEADS),
]


def ids_in(cast):
    comments = f"chains/{cast.lead.listed('chains/')[0]['id']}/comments/"
    return {"comment_id": cast.lead.ok("POST", comments, {"text": "On line 2 too"})["id"]}
