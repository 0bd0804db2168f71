"""The values that stand, in the form that the methods take."""

from operator import attrgetter
from typing import Any

from methods.explaining import in_words
from risk.ratings.evidence import Evidence
from risk.ratings.rule import Standing


def freeze(evidence: Evidence, cells: dict[tuple[int, int], Standing]) -> dict[str, Any]:
    """The input of a run, as methods/core/cells.py describes it."""
    positions = [c.scale.current.positions if c.scale else {} for c in evidence.criteria]
    answers, agreed, origins = [], [], []
    for (item, column), standing in cells.items():
        position = positions[column]
        origins.append([item, column, standing.round, standing.basis])
        if standing.agreed:
            agreed.append(
                [item, column, position[standing.agreed.low], position[standing.agreed.high]]
            )
        answers += [
            [item, column, expert, position[answer.low], position[answer.high]]
            for expert, answer in standing.answers.items()
            if answer.low
        ]
    by_round = sorted(evidence.measurements, key=attrgetter("round"))
    latest = {(each.item, each.criterion): each for each in by_round}.values()
    return {
        "criteria": [criterion.frozen() for criterion in evidence.criteria],
        "experts": evidence.experts,
        "items": evidence.items,
        "answers": answers,
        "agreed": agreed,
        "measurements": [[each.item, each.criterion, each.value] for each in latest],
        "origins": origins
        + [[each.item, each.criterion, each.round, "measured"] for each in latest],
        "warnings": _warnings(evidence, cells),
    }


def _warnings(evidence: Evidence, cells: dict[tuple[int, int], Standing]) -> list[str]:
    warnings = []
    if evidence.open_round is not None:
        warnings.append(
            f"Round {evidence.open_round} was still open. "
            "Its answers count only for chains that had been revealed."
        )
    for state, text in (
        ("contested", "An agreed rating still counts, though a later vote differs from it"),
        ("lapsed", "An agreed rating no longer counts, because a follow-up round rated it again"),
    ):
        named = sorted(
            f"chain {evidence.items[item]['code']} ({evidence.criteria[column].key})"
            for (item, column), standing in cells.items()
            if getattr(standing, state)
        )
        warnings += [f"{text}: {in_words(named, 10)}."] if named else []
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
            warnings.append(
                f"{criterion.name}: the level's wording has changed since {reworded} of the "
                "ratings used here were given. They count at their number; rate them again "
                "if the meaning has moved."
            )
    return warnings
