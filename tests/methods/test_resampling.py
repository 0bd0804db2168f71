"""The short way through a draw, beside pooling the drawn answers one by one."""

import numpy as np
import pytest

from benchmarks.numeric_problems import study
from methods.core.cells import filled_cells, pool_cells
from methods.core.tallies import TALLIED_RULES
from methods.planning import plan
from methods.preparing import prepare
from methods.resampling import Sampler


def uneven_study():
    """With gaps, ranges, agreed ratings, a measurement, unequal experts and unlike scales."""
    frozen, random = study(30, 4, with_priorities=True), np.random.default_rng(1)
    frozen["answers"] = [answer for answer in frozen["answers"] if random.random() < 0.5]
    for expert, weight in zip(frozen["experts"], (0.1, 0.2, 0.3, 2), strict=True):
        expert["weight"] = weight
    frozen["criteria"][2]["riskier"] = "lower"
    levels = frozen["criteria"][1]["levels"]
    frozen["criteria"][1]["levels"] = [*levels, {"label": "x", "value": 15, "fuzzy": [2, 15, 20]}]
    frozen["criteria"].append(
        {"key": "cost", "name": "Cost", "riskier": "higher", "unit": "€", "levels": []}
    )
    frozen["measurements"] = [[item, 3, 10.5 * item] for item in range(1, 30)]
    frozen["agreed"] = [[3, 0, 2, 6], [4, 1, 10, 10]]
    frozen["interactions"] = [[0, 0, 1, 1, 2, 3], [1, 0, 1, 4, 5, 6], [2, 1, 0, 2, 3, 4]]
    return frozen


@pytest.mark.parametrize("pool", TALLIED_RULES)
@pytest.mark.parametrize(
    ("method", "fields"),
    [
        ("rough-set", ["values", "priorities", "rpns"]),
        ("tpop", ["values", "fuzzy_weights"]),
        ("fuzzy-gtma", ["values", "fuzzy", "interactions"]),
    ],
)
def test_a_tallied_draw_is_what_its_answers_pool_to(method, fields, pool):
    frozen, random = uneven_study(), np.random.default_rng(0)
    planned = plan(frozen, method, {"pool": pool})
    prepared = prepare(frozen, planned)
    sampler = Sampler(frozen, planned, prepared)
    for draw in (sampler.draw(random) for _ in range(20)):
        tallied = sampler.matrix(draw)
        pooled = prepare(sampler.as_input(draw), planned, like=prepared).matrix
        for name in fields:
            assert getattr(tallied, name) == pytest.approx(getattr(pooled, name), rel=1e-10)


def test_the_filled_cells_are_those_that_pool_to_a_value():
    frozen = uneven_study()
    filled = filled_cells(frozen)
    assert not filled.all()
    assert (filled == ~np.isnan(pool_cells(frozen, "median").values)).all()
