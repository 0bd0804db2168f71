"""The geometry of a directed graph of influences. The template turns it into SVG."""

import cmath
import math
from collections.abc import Iterable
from typing import Any

from methods.core.fuzzy.orderings import pooled_interactions
from risk.judging.models import Interaction
from risk.scales.criteria import Criteria

CENTRE, RING, NODE = complex(190, 190), 135, 22
# So that the arrows of a pair's two directions pass each other.
BEND = 0.3


def influence_graph(criteria: Criteria, interactions: Iterable[Interaction]) -> dict[str, Any]:
    """One expert's influences, or several experts' pooled as a ranking pools them."""
    column_of = {criterion.pk: position for position, criterion in enumerate(criteria.all)}
    named = [
        [
            0,
            column_of[x.source_id],
            column_of[x.target_id],
            *criteria.term(x.scale_id, x.term).fuzzy,
        ]
        for x in interactions
        if x.term
    ]
    strengths = pooled_interactions(named, len(criteria.all))[..., 1].tolist()
    places = [
        CENTRE + cmath.rect(RING, 2 * math.pi * i / len(criteria.all) - math.pi / 2)
        for i in range(len(criteria.all))
    ]
    strongest = max((strength for row in strengths for strength in row), default=0)
    return {
        "radius": NODE,
        "nodes": [
            {"criterion": criterion, "x": place.real, "y": place.imag}
            for criterion, place in zip(criteria.all, places, strict=True)
        ],
        "arrows": [
            _arrow(places[i], places[j])
            | {"source": criteria.all[i], "target": criteria.all[j], "strength": strength}
            | {"width": 1 + 3 * strength / strongest}
            for i, row in enumerate(strengths)
            for j, strength in enumerate(row)
            if strength
        ],
    }


def _arrow(source: complex, target: complex) -> dict[str, Any]:
    control = (source + target) / 2 + (target - source) * BEND / 2 * 1j
    start, end = (
        node + (control - node) / abs(control - node) * gap
        for node, gap in ((source, NODE), (target, NODE + 9))
    )
    middle = (start + 2 * control + end) / 4
    points = [f"{point.real:.1f} {point.imag:.1f}" for point in (start, control, end)]
    return {"path": "M{} Q{} {}".format(*points), "x": middle.real, "y": middle.imag}
