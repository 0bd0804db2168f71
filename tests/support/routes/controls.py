from tests.support.routes.roles import API, CONTRIBUTORS, MEMBERS, PAGE, reads

ROUTES = [
    *reads(PAGE, MEMBERS, "process-flow/ control-plan/ control-plan/export/"),
    *reads(API, MEMBERS, "process-flow/ control-plan/ control-plan/export/"),
    ("GET", f"{PAGE}control-plan/<row_id>/", CONTRIBUTORS),
    ("POST", f"{PAGE}control-plan/<row_id>/", CONTRIBUTORS),
    ("PATCH", f"{API}control-plan/<row_id>/", CONTRIBUTORS, {"machine": "Filler"}),
]


def ids_in(cast):
    return {}
