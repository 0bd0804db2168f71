"""Rows under the headings that say how to fill the columns in, and are no chains."""

import re

from risk.common.written_values import readings_of
from risk.files.recognition.layout.grid import Grid
from risk.files.recognition.words.heading_words import is_prompt, known_share
from risk.files.recognition.words.vocabulary import concepts_in
from risk.files.recognition.words.written_ratings import is_no_rating, numbers_in, rank_of

WHOLE_SCALE = re.compile(r"[(\[]?1 ?(?:[-–]|to|bis|\.\.\.?) ?(?:5|10)[)\]]?")
ROWS_COMPARED = 12
WORDS_IN_A_SENTENCE = 5


def filled_rows_below(grid: Grid, row: int) -> list[dict[int, str]]:
    rows = (grid.own_texts(n) for n in range(row + 1, min(row + 1 + ROWS_COMPARED, grid.height)))
    return [texts for texts in rows if texts]


def holds_numbers(column: int, rows: list[dict[int, str]]) -> bool:
    texts = [each[column] for each in rows if column in each]
    return 2 * sum(bool(readings_of(text)) for text in texts) > len(texts)


def is_in_sentences(texts: dict[int, str]) -> bool:
    return 2 * sum(len(text.split()) >= WORDS_IN_A_SENTENCE for text in texts.values()) > len(texts)


def explains(grid: Grid, row: int, headings: dict[int, str]) -> bool:
    """It speaks of its headings, or has words over columns of numbers, as no row below does."""
    texts, below = grid.own_texts(row), filled_rows_below(grid, row)
    if len(texts) < 3 or any(readings_of(text) for text in texts.values()):
        return False
    if sum(bool(WHOLE_SCALE.fullmatch(text)) for text in texts.values()) > 1:
        return True
    first = min(texts)
    if any(each.get(first) == texts[first] for each in below):
        return False  # It names the step or the item of further chains.
    over_numbers = {
        text
        for column, text in texts.items()
        if holds_numbers(column, below) and _is_no_rating_at_all(text)
    }
    if len(over_numbers) > 2:
        return True
    share = _explaining_share(texts, headings) + len(over_numbers) / len(texts)
    usual = [_explaining_share(each, headings) for each in below[1:] or below]
    is_wordier = is_in_sentences(texts) and below and not any(map(is_in_sentences, below[1:]))
    return share >= (0.3 if is_wordier else 0.6) and 2 * max(usual, default=0) <= share


def _is_no_rating_at_all(text: str) -> bool:
    is_words = text[:1].isalpha() and not numbers_in(text)
    return is_words and not is_no_rating(text) and rank_of(text) is None


def _explaining_share(texts: dict[int, str], headings: dict[int, str]) -> float:
    def speaks_of(heading: str, text: str) -> bool:
        # "Pump failure" under "Failure mode" is a failure, and no word about failures.
        is_about = len(text.split()) >= WORDS_IN_A_SENTENCE or known_share(text) == 1
        return is_about and bool(concepts_in(text) & concepts_in(heading))

    found = sum(is_prompt(x) or speaks_of(headings.get(c, ""), x) for c, x in texts.items())
    return found / len(texts)
