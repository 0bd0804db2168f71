from tests.support.routes.roles import API, CONTRIBUTORS, LEADS, MEMBERS, PAGE, reads

ONE = "characteristics/<characteristic_id>/"
TORQUE = {"name": "Cap torque", "kind": "process", "special_class": "SC"}

ROUTES = [
    *reads(PAGE, MEMBERS, "process-flow/ control-plan/ control-plan/export/"),
    *reads(API, MEMBERS, "process-flow/ control-plan/ control-plan/export/"),
    ("GET", f"{PAGE}control-plan/<row_id>/", CONTRIBUTORS),
    ("POST", f"{PAGE}control-plan/<row_id>/", CONTRIBUTORS),
    ("PATCH", f"{API}control-plan/<row_id>/", CONTRIBUTORS, {"machine": "Filler"}),
    ("POST", f"{PAGE}control-plan/stage/", LEADS, {"plan_stage": "production"}),
    *reads(PAGE, CONTRIBUTORS, f"characteristics/new/ {ONE} actions/<action_id>/control/"),
    ("POST", f"{PAGE}characteristics/new/", CONTRIBUTORS),
    ("POST", f"{PAGE}{ONE}", CONTRIBUTORS, TORQUE),
    ("POST", f"{PAGE}actions/<action_id>/control/", CONTRIBUTORS, {"text": "Finer filter"}),
    *reads(API, MEMBERS, f"characteristics/ {ONE}"),
    (
        "POST",
        f"{API}characteristics/",
        CONTRIBUTORS,
        lambda ids: TORQUE | {"process": ids["processes"], "chains": ["1"]},
    ),
    ("PATCH", f"{API}{ONE}", CONTRIBUTORS, TORQUE | {"chains": ["2"], "base": {"name": "Level"}}),
    ("DELETE", f"{API}{ONE}", CONTRIBUTORS),
    ("POST", f"{API}actions/<action_id>/control/", CONTRIBUTORS, {"text": "Sieve", "base": ""}),
]


def ids_in(cast):
    level = {"process": cast.lead.listed("processes/")[0]["id"], "name": "Level"}
    return {"characteristic_id": cast.lead.ok("POST", "characteristics/", level)["id"]}
