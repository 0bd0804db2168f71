"""The tag by which an exported heading says all about its criterion, as in "Cost [cost: in EUR]".

With it a CSV file, which has no sheet of scales, comes back with the same criteria.
"""

import re
from dataclasses import dataclass

from risk.common.numbers import plain
from risk.scales.built_in import CLASSIC
from risk.scales.criteria import CriterionFacts

NUMBER = r"\d{1,7}(?:\.\d+)?(?:e-\d+)?"
TAG = re.compile(
    rf"(?P<name>.+?)\s+\[(?P<key>[\w-]{{1,40}}): (?:1–(?P<top>\d{{1,3}})"
    rf"|(?P<values>{NUMBER}(?:/{NUMBER})+)|measured|in (?P<unit>.+?))"
    r"(?P<lower>, lower is riskier)?\]",
    re.DOTALL,
)


@dataclass(frozen=True)
class Tag:
    name: str
    key: str
    # None for a measured criterion.
    values: list[float] | None
    unit: str
    riskier: str


def tagged(criterion: CriterionFacts) -> str:
    if criterion.scale:
        values = [plain(term.value) for term in criterion.scale.current.terms]
        is_counted = values == list(range(1, len(values) + 1))
        about = f"1–{len(values)}" if is_counted else "/".join(map(str, values))
    else:
        about = f"in {criterion.unit}" if criterion.unit else "measured"
    direction = ", lower is riskier" if criterion.riskier == "lower" else ""
    return f"{criterion.name} [{criterion.key}: {about}{direction}]"


def standard_tag(key: str) -> Tag:
    """S, O or D as the standard forms have it."""
    return Tag(CLASSIC[key].title(), key, [float(n) for n in range(1, 11)], "", "higher")


def tag_in(heading: str) -> Tag | None:
    match = TAG.fullmatch(heading) if len(heading) < 2000 else None
    if match is None:
        return None
    values = None
    if match["top"]:
        values = [float(n) for n in range(1, int(match["top"]) + 1)]
    elif match["values"]:
        values = list(map(float, match["values"].split("/")))
    riskier = "lower" if match["lower"] else "higher"
    return Tag(match["name"], match["key"], values, match["unit"] or "", riskier)
