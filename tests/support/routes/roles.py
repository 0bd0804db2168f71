"""Who may use a route."""

ROLES = ("lead", "expert", "viewer", "outsider", "anonymous")
PUBLIC, USERS, MEMBERS, CONTRIBUTORS, LEADS = ROLES, ROLES[:4], ROLES[:3], ROLES[:2], ROLES[:1]
# The lead of the cast is made an administrator here, and owns the token that is revoked.
ADMINS = TOKEN_OWNER = UPLOADER = APPROVER = LEADS
API, PAGE = "api/v1/studies/<study_id>/", "studies/<study_id>/"


def reads(prefix, who, paths):
    return [("GET", prefix + path.strip("."), who) for path in paths.split()]
