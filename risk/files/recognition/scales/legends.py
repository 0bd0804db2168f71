"""What a workbook says about its own scales: the numbers of words, and which end is the worst."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from risk.common.folding import squashed
from risk.common.written_values import readings_of
from risk.files.recognition.layout.columns import Column
from risk.files.recognition.layout.grid import edge_texts
from risk.files.recognition.layout.layout import Layout
from risk.files.recognition.words.roles import AFTER_ROLES, CLASSIC_KEYS
from risk.files.recognition.words.vocabulary import concepts_in, words
from risk.files.tables.cells import Sheet, address
from risk.scales.built_in import CLASSIC

ONE_MEANS = re.compile(r"(?<![\d.,])1\s*(?:[=:–-]|is|\()\s*(?:the )?([^\W\d][^\d,;)]*)")
GRAVE = ("catastro", "katastro", "fatal", "death", "felaket", "灾难", "災難")

Texts = dict[tuple[int, int], str]


def numbers_of_words(
    sheets: list[Sheet], layout: Layout, key: str, used: Collection[str]
) -> dict[str, float]:
    """From a list of words beside numbers that has all these squashed words, if one is sure."""
    found = []
    # In the table itself, the number beside a word is the next rating.
    rated = {column.index for column in layout.holders(*CLASSIC_KEYS, *AFTER_ROLES)}
    for sheet in sheets:
        texts = edge_texts(sheet)
        if sheet is layout.grid.sheet:
            top = layout.header.first_row
            texts = {(r, c): text for (r, c), text in texts.items() if r < top or c not in rated}
        found += [each for each in _lists(texts) if set(used) <= each[1].keys()]
    named = [listed for title, listed in found if CLASSIC[key] in concepts_in(title)]
    untitled = [x for title, x in found if not concepts_in(title) & {*CLASSIC.values()}]
    lists = named or untitled
    return lists[0] if lists and all(each == lists[0] for each in lists) else {}


def _lists(texts: Texts) -> Iterator[tuple[str, dict[str, float]]]:
    runs: dict[tuple[int, int, int], dict[str, float]] = defaultdict(dict)
    starts: dict[tuple[int, int, int], int] = {}
    for (row, column), text in texts.items():
        for side in (-1, 1):
            numbers = readings_of(texts.get((row, column + side), ""))
            if numbers and len(text) < 40 and not readings_of(text):
                start = starts[row, column, side] = starts.get((row - 1, column, side), row)
                runs[start, column, side][squashed(text)] = numbers[0]
    for (start, column, side), listed in runs.items():
        if len(set(listed.values())) == len(listed) > 1:
            places = [(start - up, column + n) for up in (1, 2) for n in (0, side)]
            yield " ".join(texts.get(place, "") for place in places), listed


def says_one_is_worst(sheets: list[Sheet], table: Sheet, severity: Column) -> str:
    """The address of a cell that says so, if one does."""
    for row, text in [(-1, severity.title), *severity.sample.items()]:
        if _one_means(text, tuple(words("worst"))):
            return severity.letter if row < 0 else address(row, severity.index)
    for sheet in sheets:
        texts = edge_texts(sheet)
        for (row, column), text in texts.items():
            beside = squashed(texts.get((row, column + 1), "") + " ") or "-"
            before = squashed(texts.get((row, column - 1), "")) or "-"
            is_rating = sheet is not table or column == severity.index
            is_level = (
                text == "1" and is_rating and _is_only_number(texts, row, column, sheet is table)
            )
            grave = tuple(words("worst")) if "severity" in concepts_in(text) else ("worst", *GRAVE)
            if _one_means(text, grave) or (
                is_level and any(len(x) < 15 and x.startswith(GRAVE) for x in (beside, before))
            ):
                return f"{'' if sheet is table else sheet.name + '!'}{address(row, column)}"
    return ""


def _one_means(text: str, stems: tuple[str, ...]) -> bool:
    return any(squashed(x).startswith(stems) for x in ONE_MEANS.findall(text[:500]))


def _is_only_number(texts: Texts, row: int, column: int, in_table: bool) -> bool:
    """Or the 1 may just number the first line of a legend."""
    near = (texts.get((row, column + n), "") for n in (-3, -2, 2, 3))
    return in_table or not any(readings_of(text) not in ([], [1.0]) for text in near)
