"""An invented design FMEA of a hand pump, on three levels. Nothing in it is linked yet."""

ROWS = [
    {
        "process": "Hand pump",
        "function": "Lift water from the well",
        "requirement": "20 litres a minute",
        "failure_mode": "No water comes",
        "effect": "Village has no drinking water\nHandle moves idly",
    },
    {
        "process": "Piston",
        "failure_mode": "Piston leaks",
        "effect": "Stroke feels soft",
        "cause": "Bore is scored",
        "special_characteristic": "CC",
    },
    {"effect": "Stroke feels soft", "cause": "Cup seal worn"},
    {"process": "Seal", "failure_mode": "Cup seal worn", "cause": "Rubber too soft"},
]


def build_pump(send):
    """`send(method, path, body)` acts on an empty study. Returns the modes' ids, highest first.

    The chains are 1 (FM1), 2 and 3 (FM2), and 4 (FM3). E1 has S 9, E2 has 3 and E3 has 4.
    """
    chains = send("POST", "worksheet/rows/", {"rows": ROWS})["chains"]
    ids = [process["id"] for process in send("GET", "processes/", None)["results"]]
    for process, parent, level in zip(
        ids, [None, *ids], ("item", "step", "work-element"), strict=False
    ):
        send("POST", f"processes/{process}/move/", {"parent": parent})
        send("PATCH", f"processes/{process}/", {"level": level})
    rated = {"E1": 9, "E2": 3, "E3": 4}
    ratings = [{"effect": code, "criterion": "S", "value": x} for code, x in rated.items()]
    send("PATCH", "worksheet/", {"ratings": ratings})
    return list(dict.fromkeys(chain["failure_mode"] for chain in chains))


def link(send, lower, higher, query="", **more):
    return send("POST", f"failure-modes/{lower}/links/{query}", {"leads_to": higher, **more})
