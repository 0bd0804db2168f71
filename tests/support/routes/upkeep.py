from tests.support.routes.roles import API, CONTRIBUTORS, LEADS, PAGE, USERS, reads

COMMENT = f"{API}chains/<row_id>/comments/<comment_id>/"
AUTHOR = LEADS


def reopening(ids):
    return {"ids": [ids["action_id"]], "status": "open"}


ROUTES = [
    ("PATCH", COMMENT, AUTHOR, {"text": "On line 3 too", "base": "On line 2 too"}),
    ("DELETE", COMMENT, AUTHOR),
    *reads("", USERS, "studies/deleted/ api/v1/studies/deleted/"),
    ("POST", f"{PAGE}delete/", LEADS),
    ("POST", f"{PAGE}restore/", LEADS),
    ("POST", f"{API}restore/", LEADS),
    ("PATCH", f"{API}actions/", CONTRIBUTORS, reopening),
    ("POST", f"{PAGE}actions/", CONTRIBUTORS, reopening),
    ("POST", f"{PAGE}team/", LEADS),
    (
        "PATCH",
        f"{API}team/",
        LEADS,
        lambda ids: {
            "members": [{"id": ids["member_id"], "role": "lead"}],
            "experts": [{"id": ids["expert_id"], "weight": 2}],
        },
    ),
]


def ids_in(cast):
    comments = f"chains/{cast.lead.listed('chains/')[0]['id']}/comments/"
    return {"comment_id": cast.lead.ok("POST", comments, {"text": "On line 2 too"})["id"]}
