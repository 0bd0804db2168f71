"""What a list or a revision must say about the values that it is made from."""

from collections.abc import Iterable

from methods.core.ranks import natural_order
from methods.explaining import in_words

DISPUTED = "The experts disagree, unsettled, where it could change the outcome"
TO_REVIEW = "These ratings are to review, because what they rated has changed since"
CONTESTED = "An agreed rating still counts, though a later vote differs from it"
LAPSED = "An agreed rating no longer counts, because a follow-up round rated it again"
UNRATED_EFFECT = "These have an effect with no severity, which may be their worst"
MOST_NAMED = 10


def about_cells(text: str, cells: Iterable[tuple[str, str]]) -> list[str]:
    """One warning that names each cell by its chain's code and criterion's key, or none."""
    ordered = sorted(cells, key=lambda cell: (natural_order(cell[0]), cell[1]))
    named = [f"chain {code} ({key})" for code, key in ordered]
    return [f"{text}: {in_words(named, MOST_NAMED)}."] if named else []
