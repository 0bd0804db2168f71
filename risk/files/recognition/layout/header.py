"""Finds the rows that hold a table's headings, and gives each column its heading."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import takewhile
from statistics import mean

from risk.common.folding import squashed
from risk.common.written_values import readings_of
from risk.files.recognition.layout.explanations import (
    explains,
    filled_rows_below,
    holds_numbers,
    is_in_sentences,
)
from risk.files.recognition.layout.grid import Grid
from risk.files.recognition.words.heading_words import known_share
from risk.files.recognition.words.standard_forms import OWN_MARKS
from risk.files.recognition.words.vocabulary import concepts_in, lone_letter, outside_brackets

ROWS_SEARCHED = 100
MOST_HEADING_ROWS = 7
WIDEST_HEADER = 300
CORE = frozenset(
    {"failure", "hazard", "effect", "cause", "severity", "occurrence", "detection", "rpn"}
    | {"prevention", "control", "action", "recommended"}
)
RATINGS = frozenset({"severity", "occurrence", "detection"})
RATING_LETTERS = frozenset("SODBAEGFPLŞKT")


@dataclass(frozen=True)
class Heading:
    text: str = ""
    # The headings above it that span several columns.
    group: str = ""
    # All that stands over it or to the left in those rows: a CSV file has lost its merges.
    context: str = ""
    # One merged cell heads this column and its neighbour.
    is_shared: bool = False


@dataclass(frozen=True)
class Header:
    first_row: int
    last_row: int
    headings: dict[int, Heading]
    # The rows right below that only say how to fill the columns in.
    explaining: tuple[int, ...] = ()
    # A row further up that heads another table.
    passed_over: int | None = None


def heading_score(texts: Iterable[str]) -> int:
    """How many different headings of an FMEA a row holds."""
    found = set()
    for text in list(texts)[:WIDEST_HEADER]:
        if text and not _reads_as_content(text):
            concepts = concepts_in(text)
            if concepts & CORE:
                found.add(concepts)
            elif (letter := lone_letter(text)) in RATING_LETTERS:
                found.add(frozenset(letter))
    return len(found)


def _reads_as_content(text: str) -> bool:
    """As "Cause 3" does, or "Customer: a name" in a title block."""
    return bool(re.search(r"\D[ -]\d+\s*$|:\s*\w", outside_brackets(text)))


def find_header(grid: Grid, last_row: int | None = None) -> Header | None:
    if last_row is not None:
        rows = range(max(0, last_row - MOST_HEADING_ROWS + 1), last_row + 1)
    else:
        rows = range(min(grid.height, ROWS_SEARCHED))
    # Of two rows that score alike the first wins, as the second may be a page's repeat of it.
    scores = {row: _anchor_score(grid.own_texts(row)) for row in rows}
    anchor = max(scores, key=lambda row: scores[row], default=0)
    if last_row is None and scores.get(anchor, (0, 0))[0] > 1:
        anchor = _by_what_lies_under(grid, {row: x[0] for row, x in scores.items() if x >= (1, 2)})
    if last_row is None and scores.get(anchor, (0, 0)) < (1, 2):
        anchor = next((row for row in rows if _heads_a_coded_table(grid.own_texts(row))), -1)
        if anchor < 0:
            return None
    elif last_row is not None and scores[anchor][0] <= scores[last_row][0]:
        anchor = last_row
    top = bottom = anchor
    while top > max(0, anchor - 3) and _is_above_headings(grid, top - 1):
        top -= 1
    # Under our own headings, a row with just a name and its codes is no further heading.
    is_own = {squashed(text) for text in grid.own_texts(anchor).values()} >= OWN_MARKS
    most = 0 if is_own else MOST_HEADING_ROWS
    while bottom - anchor < most and _continues_headings(grid, anchor, bottom + 1):
        bottom += 1
    bottom = bottom if last_row is None else last_row
    headings = _headings(grid, top, anchor, bottom)
    if is_own:
        return Header(top, bottom, headings)
    titles = {column: heading.text for column, heading in headings.items()}
    explaining = takewhile(lambda row: explains(grid, row, titles), (bottom + 1, bottom + 2))
    others = (
        row for row in rows if row < top and scores[row][0] > 2 and _names_failures(grid, row)
    )
    return Header(top, bottom, headings, tuple(explaining), next(others, None))


def _by_what_lies_under(grid: Grid, scores: dict[int, int]) -> int:
    """Words of the trade also fill a wordy chain, an explaining row and the head of a scale."""
    best = max(scores, key=lambda row: scores[row])
    if not _names_failures(grid, best) or not _heads_ratings(grid, best):
        rated = (
            x
            for x in scores
            if x > best + MOST_HEADING_ROWS or (x > best and _has_gap(grid, best, x))
        )
        rated = (x for x in rated if scores[x] > 2 and _names_failures(grid, x))
        best = next((row for row in rated if _heads_ratings(grid, row)), best)
    texts = grid.own_texts(best)
    for row in [each for each in scores if each < best]:
        above = grid.own_texts(row)
        covers = len({above[c] for c in texts.keys() & above.keys()}) >= 0.75 * len(texts)
        is_plainer = _plainness(above) >= max(0.3, _plainness(texts) + 0.15)
        is_one_table = not _has_gap(grid, row, best) or not _heads_ratings(grid, best)
        if covers and is_plainer and is_one_table and _names_failures(grid, row):
            return row
    return best


def _plainness(texts: dict[int, str]) -> float:
    """One word of the trade among others counts for little."""
    return mean(0 if _reads_as_content(x) else known_share(x) ** 2 for x in texts.values())


def _has_gap(grid: Grid, first: int, last: int) -> bool:
    return not all(grid.own_texts(row) for row in range(first, last))


def _names_failures(grid: Grid, row: int) -> bool:
    named = (concepts_in(x) for x in grid.own_texts(row).values() if not _reads_as_content(x))
    return any(each & {"failure", "hazard"} and not each & RATINGS for each in named)


def _heads_ratings(grid: Grid, row: int) -> bool:
    below = filled_rows_below(grid, row)
    return (
        sum(
            holds_numbers(column, below)
            for column, text in grid.own_texts(row).items()
            if concepts_in(text) & RATINGS or lone_letter(text) in RATING_LETTERS
        )
        > 1
    )


def _anchor_score(texts: dict[int, str]) -> tuple[int, int]:
    wordy = [text for text in texts.values() if not readings_of(text)]
    if len(wordy) < 2 or len(texts) - len(wordy) > len(texts) / 4:
        return 0, 0
    score = heading_score(wordy)
    if len(texts) - len(wordy) > 1:
        # More likely a chain, whose long texts speak of failures and controls too.
        score = min(score, 2)
    # Among rows that name one heading alone, a title has fewer cells than the headings.
    return score, len(wordy) if score == 1 else 0


def _heads_a_coded_table(texts: dict[int, str]) -> bool:
    concepts = [concepts_in(text) for text in texts.values()]
    return len(texts) > 2 and any(each & {"number", "risk"} for each in concepts)


def _is_known(text: str) -> bool:
    return not _reads_as_content(text) and bool(concepts_in(text) or lone_letter(text))


def _is_above_headings(grid: Grid, row: int) -> bool:
    texts = grid.own_texts(row).values()
    reaches_down = any(bottom > row for _t, _l, bottom, _r in grid.merges_in(row).values())
    return reaches_down or (bool(texts) and 2 * sum(map(_is_known, texts)) >= len(texts))


def _continues_headings(grid: Grid, anchor: int, row: int) -> bool:
    texts, above = grid.own_texts(row), grid.own_texts(anchor)
    if not texts:
        return any(top <= anchor for top, *_rest in grid.merges_in(row).values())
    if len(texts) > 4 and _numbers_the_columns(list(texts.values())):
        return True
    if any(map(readings_of, texts.values())):
        return False
    if is_in_sentences(texts) and not is_in_sentences(above) and _plainness(texts) < 0.4:
        return False
    repeats = sum(
        _is_known(text) and bool(concepts_in(text) & concepts_in(above.get(column, "")))
        for column, text in texts.items()
    )
    if any(concepts_in(above.get(column, "")) & {"failure", "hazard"} for column in texts):
        # Under the heading of failures stands a failure, or that heading in another language.
        is_split = any(right > left for _t, left, _b, right in grid.merges_in(anchor).values())
        if not (is_split and heading_score(texts.values()) > 2):
            return repeats > max(2, len(texts) * 0.6)
    if len(texts) == 1 and min(texts) <= min(above, default=0):
        return False
    fitting = sum(_is_known(x) or len(x) <= 3 or _is_hint(x) for x in texts.values())
    return 2 * fitting > len(texts)


def explains_columns(texts: Collection[str]) -> bool:
    """Templates put a question under each heading."""
    return 2 * sum("?" in text and len(text.split()) > 3 for text in texts) > max(len(texts), 3)


def _is_hint(text: str) -> bool:
    return bool(re.fullmatch(r"[(\[].*[)\]]|1 ?(-|–|to) ?\d+", text))


def _numbers_the_columns(texts: list[str]) -> bool:
    return [text.strip("()") for text in texts] == [str(n + 1) for n in range(len(texts))]


def _headings(grid: Grid, top: int, anchor: int, bottom: int) -> dict[int, Heading]:
    rows = {row: grid.shown_texts(row) for row in range(top, bottom + 1)}
    rows = {r: x for r, x in rows.items() if len(x) < 5 or not _numbers_the_columns([*x.values()])}
    for row in [r for r in rows if r > anchor and explains_columns(rows[r].values())]:
        rows[row] = {c: text for c, text in rows[row].items() if c not in rows[anchor]}
    headings = {}
    for column in sorted({column for texts in rows.values() for column in texts}):
        stack = _stack(grid, rows, column, anchor)
        if not stack:
            continue
        own = [text for text, spans in stack if not spans] or [stack[-1][0]]
        groups = [text for text, spans in stack if spans and text not in own]
        last = max(row for row, texts in rows.items() if column in texts)
        leftward = [
            texts[max(left)]
            for row, texts in rows.items()
            if row < last and (left := [c for c in texts if column - 7 <= c <= column])
        ]
        text = ("" if all(len(x) == 1 for x in own) else " ").join(own)
        is_shared = any(
            left < right and left <= column <= right
            for _top, left, _bottom, right in grid.merges_in(last).values()
        )
        headings[column] = Heading(text, " ".join(groups), " ".join(leftward), is_shared)
    return headings


def _stack(
    grid: Grid, rows: dict[int, dict[int, str]], column: int, anchor: int
) -> list[tuple[str, bool]]:
    """A column's texts from the top down, and whether each heads other columns too."""
    filled = [row for row, texts in rows.items() if column in texts]
    stack = []
    for row in filled:
        text, beside = rows[row][column], rows[row].get(column + 1)
        below = [texts for r, texts in rows.items() if r > row and column in texts]
        is_merged = text in (beside, rows[row].get(column - 1))
        was_merged = beside is None and any(column + 1 in texts for texts in below)
        is_above = row < anchor <= filled[-1]
        spans = bool(below) and len(text) > 1 and (is_merged or was_merged or is_above)
        is_merged_down = any(
            top < row and left <= column <= right and top in rows
            for top, left, _bottom, right in grid.merges_in(row).values()
        )
        if not is_merged_down:
            stack.append((text, spans))
    if len(stack) > 1 and _is_hint(stack[-1][0]):
        return [*stack[:-2], (f"{stack[-2][0]} ({stack[-1][0].strip('()[]')})", False)]
    # A heading that is repeated in each row of a former merge counts once. Letters all count.
    return [x for i, x in enumerate(stack) if len(x[0]) == 1 or x not in stack[:i]]
