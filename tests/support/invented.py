"""An invented study of a bottling line, shared by the tests."""

PASSWORD = "correct horse battery"

EVERY_ASK = ["ratings", "priorities", "orderings", "weights", "interactions"]

ROWS = [
    {
        "process": "Filling",
        "failure_mode": "Underfilled bottle",
        "effect": "Customer gets less than the label says",
        "cause": "Nozzle partly blocked",
        "prevention": "Weekly nozzle rinse",
        "detection": "Checkweigher on every bottle",
    },
    {
        "effect": "Customer gets less than the label says",
        "cause": "Tank pressure drops at shift change",
        "detection": "Checkweigher on every bottle",
    },
    {
        "process": "Capping",
        "failure_mode": "Glass chip in the bottle",
        "effect": "Injury to the consumer",
        "cause": "Capping head hits the neck",
        "prevention": "Head height set with a gauge",
        "detection": "Visual check of one bottle an hour",
    },
]


def document(ratings, *, criteria=None, experts=None, rounds=None):
    """`ratings` maps a chain's code to its cells. A tuple holds several experts' answers."""
    criteria = criteria or [
        {"key": key, "name": name, "scale": f"{name.lower()}-10"}
        for key, name in (("S", "Severity"), ("O", "Occurrence"), ("D", "Detection"))
    ]
    judgements, measurements = [], []
    for code, cells in ratings.items():
        for criterion, cell in zip(criteria, cells, strict=False):
            place = {"chain": code, "criterion": criterion["key"]}
            if "scale" not in criterion:
                measurements.append(place | {"value": cell})
                continue
            answers = cell if isinstance(cell, tuple) else (cell,)
            judgements += [place | {"expert": f"e{i}", "value": x} for i, x in enumerate(answers)]
    modes = [{"name": f"Mode {code}", "chains": [{"code": code}]} for code in ratings]
    return {
        "format": "team-fmea-study",
        "version": 1,
        "name": "Invented",
        "criteria": criteria,
        "experts": experts or [{"key": f"e{i}"} for i in range(5)],
        "processes": [{"name": "Line", "failure_modes": modes}],
        "rounds": [{"judgements": judgements, "measurements": measurements}, *(rounds or [])],
    }


DEFECTS_CSV = """Id,Date,Chain code,Parts produced,Parts defective,Where caught,\
Scrap labour (EUR),Scrap material,Rework
A-1,2026-03-01,1,1000,10,In process,1200.5,300,
A-2,2026-03-15,1,500,20,End customer,50,0,40
A-3,2026-04-02,2,10000,1,Final,0,0,5
"""
DEFECTS = [
    dict(
        zip(("external_id", "date", "chain", "produced", "defective", "caught"), row, strict=False)
    )
    | dict(zip(("scrap_labour", "scrap_material", "rework"), row[6:], strict=True))
    for row in (
        ("A-1", "2026-03-01", "1", 1000, 10, "in-process", 1200.5, 300, 0),
        ("A-2", "2026-03-15", "1", 500, 20, "end-customer", 50, 0, 40),
        ("A-3", "2026-04-02", "2", 10000, 1, "final", 0, 0, 5),
    )
]
ACTION = {
    "chain": "1",
    "description": "Fit a finer filter",
    "owner": "expert@example.test",
    "due": "2099-01-31",
    "expected": {"O": 2},
}
