"""Stability's draws beside as many separate runs of the core: pooling, scoring and ranking."""

from itertools import cycle, islice

import numpy as np

from benchmarks.measuring import Line, seconds
from benchmarks.numeric_problems import study
from methods.core.ranks import competition_ranks
from methods.planning import plan
from methods.preparing import prepare
from methods.ranking import rank
from methods.resampling import Sampler

DRAWS = 1000
# The separate runs go round this many drawn inputs, since all would fill over a gigabyte.
INPUTS = 10


def line() -> Line:
    frozen, params = study(1000, 10), {"stability": True, "draws": DRAWS}
    planned = plan(frozen, "rpn", params)
    prepared = prepare(frozen, planned)
    sampler, random = Sampler(frozen, planned, prepared), np.random.default_rng(0)
    draws = [sampler.draw(random) for _input in range(INPUTS)]
    # They get their inputs drawn and as arrays, and write no list. Stability pays for all that.
    inputs = [sampler.as_input(draw) for draw in draws]
    for draw, drawn in zip(draws, inputs, strict=True):
        alone = prepare(drawn, planned, like=prepared).matrix
        np.testing.assert_array_equal(sampler.matrix(draw).values, alone.values)

    def separately() -> None:
        for drawn in islice(cycle(inputs), DRAWS):
            matrix = prepare(drawn, planned, like=prepared).matrix
            competition_ranks(planned.method.score(matrix, planned.settings).sort_keys)

    ours, theirs = seconds(lambda: rank(frozen, "rpn", params), separately, repeats=2)
    work = f"stability, {DRAWS:,} draws of rpn, 1,000 chains × 10 experts"
    return Line(work, f"{DRAWS:,} separate runs of the core", ours, theirs, "s", 3, faster=True)
