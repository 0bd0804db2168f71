"""The values that stand, in the form that the methods take."""

import numpy as np

from methods.core.cells import Cells, integer_table, pool_cells
from methods.core.inputs import AnswerRow, RatingsInput, SourcesInput
from methods.parameters import POOL
from risk.ratings import warnings
from risk.ratings.disputes import Stake, highest_rpns, stakes_of, straddles_the_top
from risk.ratings.evidence import Evidence
from risk.ratings.standing import Standings, standing_measurements


def freeze(evidence: Evidence, cells: Standings) -> RatingsInput:
    """With the warnings that a ranking must carry."""
    ratings = as_input(evidence, cells)
    ratings["warnings"] = _warnings(evidence, cells, ratings)
    if any(standing.sources for standing in cells.values()):
        ratings["sources"] = _sources(evidence, cells)
    return ratings


def _sources(evidence: Evidence, cells: Standings) -> SourcesInput:
    rated = {source.item: source.rated for x in cells.values() for source in x.sources}
    order = sorted(rated, key=lambda item: (item in evidence.effects, evidence.item(item)["code"]))
    column, position = evidence.severity_column or 0, {item: n for n, item in enumerate(order)}
    table = as_input(evidence, {(position[item], column): rated[item] for item in order})
    return SourcesInput(
        answers=table["answers"],
        agreed=table["agreed"],
        of_items=[(i, position[x.item]) for (i, _s), cell in cells.items() for x in cell.sources],
    )


def as_input(evidence: Evidence, cells: Standings) -> RatingsInput:
    positions = [c.scale.current.positions if c.scale else {} for c in evidence.criteria]
    answers: list[AnswerRow] = []
    agreed, origins = [], []
    for (item, column), standing in cells.items():
        position = positions[column]
        origins.append((item, column, standing.round, standing.basis))
        if standing.agreed:
            agreed.append(
                (item, column, position[standing.agreed.low], position[standing.agreed.high])
            )
        answers += [
            (item, column, expert, position[answer.low], position[answer.high])
            for expert, answer in standing.answers.items()
            if answer.low
        ]
    measured = standing_measurements(evidence)
    return RatingsInput(
        criteria=[criterion.frozen() for criterion in evidence.criteria],
        experts=evidence.experts,
        items=evidence.items,
        answers=answers,
        agreed=agreed,
        measurements=[(x.item, x.criterion, x.value) for x in measured],
        origins=origins + [(x.item, x.criterion, x.round, "measured") for x in measured],
        warnings=[],
    )


def pooled(ratings: RatingsInput) -> Cells:
    """As a ranking does by default, so that every page shows the list's own values."""
    return pool_cells(ratings, POOL.default)


def open_stakes(
    ratings: RatingsInput, cells: Cells, standing: Standings
) -> dict[tuple[int, int], Stake]:
    answers = integer_table(ratings["answers"], 5)[:, [0, 1, 3, 4]]
    left_out = np.zeros(cells.values.shape, dtype=bool)
    left_out[tuple(integer_table(ratings["agreed"], 4).T[:2])] = True
    # A severity that is passed down hangs on the answers for all its sources.
    passed = {place: x.sources for place, x in standing.items() if x.sources}
    left_out[tuple(integer_table(list(passed), 2).T)] = True
    tried = [(*place, *span) for place, x in passed.items() for y in x for span in y.leads_to]
    own = answers[~left_out[answers[:, 0], answers[:, 1]]]
    return stakes_of(cells, np.vstack([own, integer_table(tried, 4)]))


def _warnings(evidence: Evidence, cells: Standings, ratings: RatingsInput) -> list[str]:
    said = []
    if evidence.open_round is not None:
        said.append(
            f"Round {evidence.open_round} was still open. "
            "Its answers count only for chains that had been revealed."
        )
    for text, places in (
        (warnings.DISPUTED, _disputed(ratings, cells)),
        (warnings.CONTESTED, [place for place, x in cells.items() if x.contested]),
        (warnings.TO_REVIEW, [place for place, x in cells.items() if x.rated_texts]),
        (warnings.UNRATED_EFFECT, [place for place, x in cells.items() if x.has_gap]),
        (warnings.LAPSED, [place for place, x in cells.items() if x.lapsed]),
    ):
        named = [(evidence.items[i]["code"], evidence.criteria[column].key) for i, column in places]
        said += warnings.about_cells(text, named)
    return said + _on_older_scales(evidence, cells)


def _disputed(ratings: RatingsInput, standing: Standings) -> list[tuple[int, int]]:
    cells = pooled(ratings)
    rpns, highest = highest_rpns(cells)
    return [
        place
        for place, stake in open_stakes(ratings, cells, standing).items()
        if stake.matters or straddles_the_top(stake.rpns, rpns[place[0]], highest)
    ]


def _on_older_scales(evidence: Evidence, cells: Standings) -> list[str]:
    said = []
    for column, criterion in enumerate(evidence.criteria):
        if criterion.scale is None or len(criterion.scale.versions) == 1:
            continue
        reworded = sum(
            criterion.scale.reworded_since(answer.scale_version, answer.low, answer.high)
            for (_item, position), standing in cells.items()
            if position == column
            for answer in ([standing.agreed] if standing.agreed else standing.answers.values())
        )
        if reworded:
            said.append(
                f"{criterion.name}: the level's wording has changed since {reworded} of the "
                "ratings used here were given. They count at their number; rate them again "
                "if the meaning has moved."
            )
    return said
