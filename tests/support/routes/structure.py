from tests.support.routes.roles import API, CONTRIBUTORS, MEMBERS, PAGE, reads

ROUTES = [
    ("GET", f"{PAGE}tree/", MEMBERS),
    *reads(f"{API}functions/", MEMBERS, ". <function_id>/"),
    (
        "POST",
        f"{API}functions/",
        CONTRIBUTORS,
        lambda ids: {"process": ids["processes"], "text": "Keep clean"},
    ),
    ("PATCH", f"{API}functions/<function_id>/", CONTRIBUTORS, {"requirement": "500 ml"}),
    ("DELETE", f"{API}functions/<function_id>/", CONTRIBUTORS),
]


def ids_in(cast):
    function = {"process": cast.lead.listed("processes/")[0]["id"], "text": "Fill the bottle"}
    return {"function_id": cast.lead.ok("POST", "functions/", function)["id"]}
