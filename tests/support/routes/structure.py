from tests.support.routes.roles import API, CONTRIBUTORS, MEMBERS, PAGE, reads

MODE = "failure-modes/<row_id>/"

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
    ("GET", f"{PAGE}{MODE}net/", MEMBERS),
    ("GET", f"{PAGE}{MODE}net/choices/", CONTRIBUTORS),
    ("GET", f"{API}{MODE}net/", MEMBERS),
    ("POST", f"{API}{MODE}links/", CONTRIBUTORS, lambda ids: {"leads_to": ids["higher_id"]}),
    ("DELETE", f"{API}{MODE}links/<higher_id>/", CONTRIBUTORS),
]


def ids_in(cast):
    function = {"process": cast.lead.listed("processes/")[0]["id"], "text": "Fill the bottle"}
    # Only the cause's side, so that the study's ratings and effects stay as they are.
    first, *_others, last = cast.lead.listed("chains/")
    higher = cast.lead.edit(last["code"], caused_by=first["failure_mode"])["failure_mode"]
    return {"function_id": cast.lead.ok("POST", "functions/", function)["id"], "higher_id": higher}
