"""Seeded studies and workbooks. All of it is invented."""

import io
import random
from typing import Any

import xlsxwriter

Json = dict[str, Any]
WORDS = "seal valve torque crack weld burr gauge sensor leak drift fixture coolant".split()  # noqa: SIM905
CHAINS_TO_A_MODE, MODES_TO_A_PROCESS = 4, 10
TEXTS = ("effect", "cause", "prevention", "detection")


def _phrase(chance: random.Random) -> str:
    return " ".join(chance.choices(WORDS, k=5)).capitalize()


def study(chains: int, experts: int = 0) -> Json:
    """Rated by the experts in a closed round, or typed in if there are none."""
    chance, processes = random.Random(chains), list[Json]()
    for n in range(chains):
        if n % (CHAINS_TO_A_MODE * MODES_TO_A_PROCESS) == 0:
            processes.append({"name": f"Step {len(processes) + 1}", "failure_modes": []})
        modes = processes[-1]["failure_modes"]
        if n % CHAINS_TO_A_MODE == 0:
            modes.append({"name": _phrase(chance), "chains": []})
        modes[-1]["chains"].append({"code": str(n + 1)} | {x: _phrase(chance) for x in TEXTS})
    cells = [{"chain": str(n + 1), "criterion": key} for n in range(chains) for key in "SOD"]
    voices: list[Json] = [{"expert": f"E{n}"} for n in range(experts)] or [{}]
    ratings = [
        cell | voice | {"value": chance.randint(1, 10)} for voice in voices for cell in cells
    ]
    scales = zip("SOD", ("severity", "occurrence", "detection"), strict=True)
    return {
        "format": "team-fmea-study",
        "version": 1,
        "name": f"{chains} invented chains",
        "criteria": [{"key": key, "scale": f"{name}-10"} for key, name in scales],
        "experts": [{"key": f"E{n}"} for n in range(experts)],
        "processes": processes,
        "rounds": [{"judgements": ratings} if experts else {"number": 0, "agreed": ratings}],
    }


def workbook(rows: int) -> bytes:
    chance, file = random.Random(rows), io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        headings = "Step,Function,Failure mode,Effect,S,Cause,Prevention,O,Detection control,D,RPN"
        sheet.write_row(0, 0, headings.split(","))
        for n in range(rows):
            step = n // (CHAINS_TO_A_MODE * MODES_TO_A_PROCESS)
            s, o, d = (chance.randint(1, 10) for _key in "SOD")
            effect, cause, prevention, detection = (_phrase(chance) for _text in TEXTS)
            place = [f"Step {step}", f"Function {step}", f"Mode {n // CHAINS_TO_A_MODE}"]
            sheet.write_row(
                n + 1, 0, [*place, effect, s, cause, prevention, o, detection, d, s * o * d]
            )
    return file.getvalue()
