"""The rows under the headings, by role, without those that are no part of the table."""

import re

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.folding import squashed
from risk.files.recognition.contents.row import FAILURE_ROLES as FAILURE_ROLES
from risk.files.recognition.contents.row import LEVEL_ROLES as LEVEL_ROLES
from risk.files.recognition.contents.row import Row as Row
from risk.files.recognition.contents.struck import StruckCells
from risk.files.recognition.contents.table_end import end_of_table, titles_a_legend
from risk.files.recognition.layout.columns import ROWS_SAMPLED, Column
from risk.files.recognition.layout.header import explains_columns
from risk.files.recognition.layout.layout import VALUE_ROLES, Layout
from risk.files.recognition.layout.text_columns import STRUCTURE
from risk.files.recognition.words.roles import AFTER_ROLES, CLASSIC_KEYS, CUSTOM_ROLE, Doubts
from risk.files.recognition.words.vocabulary import concepts_in, lone_letter, words
from risk.files.recognition.words.written_ratings import (
    is_no_rating,
    ladder_for,
    numbers_in,
    rank_of,
)
from risk.files.tables.cells import UNCALCULATED, address, is_error, text_of, verbatim

FIGURE_ROLES = frozenset({*CLASSIC_KEYS, *AFTER_ROLES, "rpn", "rpn_after"})
# Kept by column, because several columns can have one of these.
SEPARATE_ROLES = frozenset({"notes", "measured", "measured_lower", "rated", CUSTOM_ROLE})
NUMBER_ROLES = FIGURE_ROLES | {*VALUE_ROLES, "further_S", "due", "completed"}
SERIAL_ROLES = ("code", "notes", CUSTOM_ROLE)
PAGE = re.compile(r"\d+\s*(?:of|von|sur|de|/)\s*\d+|(?:page|seite|sayfa|p[aá]gina|第)\W*\d+", re.I)
DITTO_MARKS = frozenset({'"', "''", "〃", "”", "“", "„", '-"-', "-//-", "↑"})


def rows_of(layout: Layout, doubts: Doubts, *, is_text_file: bool) -> list[Row]:
    return _RowReader(layout, doubts, is_text_file).read()


def left_out(doubts: Doubts, row: int, texts: dict[int, str]) -> None:
    shown = " | ".join(" ".join(text.split()) for text in texts.values())[:200]
    message = _("Row %(row)d is no part of a failure chain, and is left out: “%(text)s”.")
    doubts.add(address(row, min(texts)), "left_out", message % {"row": row + 1, "text": shown})


class _RowReader:
    def __init__(self, layout: Layout, doubts: Doubts, is_text_file: bool) -> None:
        self.layout, self.grid, self.doubts = layout, layout.grid, doubts
        self.columns = {c.index: c for c in layout.columns if c.role != "ignore"}
        self.has_effects_by_level = layout.is_form and len(layout.holders("effect")) > 1
        self.first_column = min(self.columns, default=0)
        above = range(layout.header.last_row + 1)
        self.repeats = {_fingerprint(self.grid.own_texts(row)) for row in above}
        self.heading_texts = [self.grid.own_texts(r) for r in above[layout.header.first_row :]]
        self.struck = StruckCells(layout, doubts) if self.grid.sheet.struck else None
        self.shown = self.grid.sheet.shown
        # The rows that say "Legend".
        self.legend_titles: set[int] = set()
        self.remarks: dict[int, dict[int, str]] = {}
        heading_rows = self.grid.sheet.rows[layout.header.first_row : above.stop]
        self.fields = max(map(len, heading_rows), default=0) if is_text_file else 0

    def read(self) -> list[Row]:
        rows: list[Row] = []
        gap = False
        for index in range(self.layout.header.last_row + 1, self.grid.height):
            all_texts = self.grid.own_texts(index)
            texts = self._telling(all_texts)
            if not texts:
                gap |= not self.grid.merges_in(index)
                continue
            if index in self.layout.header.explaining:
                message = _("Row %d explains the headings, and is no failure chain.") % (index + 1)
                self.doubts.add(address(index, min(texts)), "left_out", message)
                continue
            if self.struck and not (texts := self.struck.standing(index, texts)):
                continue
            row = self._row(index, texts, gap)
            if all_texts in self.heading_texts:
                continue  # Also the row that numbers the columns, which looks like ratings.
            if not row.is_literal and not row.has_values:
                if _fingerprint(all_texts) in self.repeats:
                    continue
                if _may_start_a_table(row, rows) and _heads_another_table(texts):
                    self._stop_at(index)
                    break
            if row.is_literal or self._belongs(row, texts, is_first=not rows):
                rows.append(row)
                gap = False
            else:
                left_out(self.doubts, index, texts)
                if len(texts) == 1 and titles_a_legend(texts[min(texts)]):
                    self.legend_titles.add(index)
        return self._without_footer(rows)

    def _telling(self, texts: dict[int, str]) -> dict[int, str]:
        """Nothing for a filler row, in which a form's formulas give zeros and errors."""
        texts = {c: text for c, text in texts.items() if c in self.columns}
        for index, text in texts.items():
            role = self.columns[index].role
            is_serial = index == self.first_column and text.isdigit() and role in SERIAL_ROLES
            if not (
                is_serial or is_error(text) or text in ("0", "-") or numbers_in(text[:9]) == (0,)
            ):
                return texts
        is_measured = any(self.columns[c].role.startswith("measured") for c in texts)
        return (
            texts
            if is_measured and len(texts) > 1 and not any(map(is_error, texts.values()))
            else {}
        )

    def _row(self, index: int, texts: dict[int, str], after_gap: bool) -> Row:
        row = Row(index, after_gap=after_gap)
        if self.layout.is_own:
            marks = ("process_code", "item_code")
            row.is_literal = any(self.columns[c].role in marks for c in texts)
        cells = self.grid.sheet.rows[index]
        row.is_shifted = 0 < self.fields < len(cells) and any(cells[self.fields :])
        for position, text in texts.items():
            column = self.columns[position]
            role = _role_in_row(column)
            if role not in FIGURE_ROLES:
                text = self._with_level(column, self._text(row, column, text))
            if role in SEPARATE_ROLES:
                row.separate[column] = text
            elif not row.is_literal and len(text) < 14 and is_ditto(text):
                row.dittos |= {role}
            else:
                row.own[role] = f"{row.own[role]}\n{text}" if role in row.own else text
        for top, left, _bottom, _right in self.grid.merges_in(index).values():
            if top < index and top > self.layout.header.last_row and left in self.columns:
                column, text = self.columns[left], text_of(self.grid.sheet.cell(top, left))
                if self.shown and column.role not in NUMBER_ROLES:
                    text = self.shown.get((top, left), text)
                is_struck = self.struck and self.struck.is_whole(top, left)
                if is_struck and column.role not in (*LEVEL_ROLES, "failure_mode"):
                    continue
                if column.role == CUSTOM_ROLE:
                    row.separate[column] = text
                elif column.role in VALUE_ROLES and column.role in SEPARATE_ROLES:
                    # In our own workbook the rows below hold further effects and actions.
                    row.separate |= {} if row.is_literal and self.layout.is_form else {column: text}
                else:
                    role, text = _role_in_row(column), self._with_level(column, text)
                    above = row.merged.get(role)
                    row.merged[role] = f"{above}\n{text}" if above else text
        return row

    def _with_level(self, column: Column, text: str) -> str:
        """Where each level has a column, its heading is the label of the effects in it."""
        if column.role == "effect" and self.has_effects_by_level and column.effect_level:
            return text if is_ditto(text) else f"{column.effect_level}:\n{text}"
        return text

    def _text(self, row: Row, column: Column, text: str) -> str:
        if row.is_literal and column.role not in VALUE_ROLES:
            text = verbatim(self.grid.sheet.cell(row.index, column.index))
        elif column.role not in SEPARATE_ROLES and is_error(text):
            cell = address(row.index, column.index)
            self.doubts.add(cell, "error_cell", error_in_words(text))
        if self.shown and column.role not in NUMBER_ROLES:
            text = self.shown.get((row.index, column.index), text)
        if len(text) > limits.TEXT_CHARACTERS:
            message = _("This text is longer than the limit of %s characters.")
            cell = address(row.index, column.index)
            self.doubts.add(cell, "limit", message % f"{limits.TEXT_CHARACTERS:,}", blocks=True)
        return text.replace("\x00", "") if "\x00" in text else text

    def _belongs(self, row: Row, texts: dict[int, str], *, is_first: bool) -> bool:
        """Also marks a banner as one."""
        wordy = [text for text in texts.values() if not numbers_in(text[:20])]
        if len(wordy) == 1 and len(wordy[0]) < 30 and _is_total(wordy[0]) and len(texts) > 1:
            return False
        if row.has_values:
            return bool(wordy or row.merged or {"code", "failure_mode"} & row.own.keys())
        ratings = [x for key in CLASSIC_KEYS if not is_no_rating(x := row.own.get(key, ""))]
        if is_first and len(ratings) > 1 and all(len(text.split()) > 2 for text in ratings):
            return False  # It explains the columns.
        if is_first and explains_columns(wordy):
            return False
        if len(texts) == 1 and not row.merged and (function := _function_in(texts[min(texts)])):
            row.own, row.separate = {"function": function}, {}
            return True
        if any(squashed(text[:30]).startswith(tuple(words("footer"))) for text in wordy):
            return bool(len(FAILURE_ROLES & row.own.keys()) > 1)
        column = self.columns[min(texts)]
        if self._is_wide(row.index):
            if len(texts) > 1 and (step := row.own.keys() & {*LEVEL_ROLES}):
                # The step holds for the rows below, though the remark beside it is no chain.
                rest = {c: x for c, x in texts.items() if self.columns[c].role not in step}
                self.remarks[row.index] = rest
                row.own, row.separate = {role: row.own[role] for role in step}, {}
                return True
            row.banner = texts[column.index] if len(texts) == 1 else ""
            return bool(row.banner)
        rest = {c: text for c, text in texts.items() if c != column.index}
        is_remark = all(self.columns[c].role in ("notes", "remarks") for c in rest)
        is_labelled = _without_label(texts[column.index]) != texts[column.index]
        if rest and is_remark and is_labelled and not row.merged:
            self.remarks[row.index], row.banner = rest, texts[column.index]
        if len(texts) == 1 and column.index == self.first_column and not row.merged:
            text = texts[column.index]
            if column.role not in FAILURE_ROLES or _without_label(text) != text:
                row.banner = text
        return bool(wordy or row.own.keys() - FIGURE_ROLES)

    def _is_wide(self, index: int) -> bool:
        return any(
            top == index
            and len({c.role for i, c in self.columns.items() if left <= i <= right}) > 2
            for top, left, _bottom, right in self.grid.merges_in(index).values()
            if right > left + 1
        )

    def _stop_at(self, index: int) -> None:
        message = _(
            "Another table, with other headings, starts here. It is left out with all below it. "
            "To import it, choose this row as the row of headings."
        )
        self.doubts.add(address(index, self.first_column), "left_out", message)

    def _without_footer(self, rows: list[Row]) -> list[Row]:
        end = end_of_table(rows, self.legend_titles, on_form=self.layout.is_form)
        for row in rows[end:]:
            left_out(self.doubts, row.index, self._telling(self.grid.own_texts(row.index)))
        for row in rows[:end]:
            if remark := self.remarks.get(row.index):
                left_out(self.doubts, row.index, remark)
            row.banner = row.banner and _without_label(row.banner)
        return rows[:end]


def _role_in_row(column: Column) -> str:
    """A row lists its severities as it does its effects, one to a line."""
    return "S" if column.role == "further_S" else column.role


def error_in_words(text: str) -> str:
    if text == UNCALCULATED:
        return _("This formula was saved without its result. Open the file and save it again.")
    return _("This cell holds the error %s.") % text


def is_ditto(text: str) -> bool:
    return text in DITTO_MARKS or squashed(text) in words("ditto")


def _is_total(text: str) -> bool:
    first, *rest = text.split()
    is_about_risk = all(concepts_in(word) & {"rpn", "risk"} for word in rest)
    return squashed(text) in words("total") or (squashed(first) in words("total") and is_about_risk)


def _without_label(text: str) -> str:
    label, colon, rest = text.replace("：", ":").partition(":")
    names_a_level = colon and concepts_in(label) and concepts_in(label) <= STRUCTURE | {"name"}
    return rest.strip() if names_a_level and rest.strip() and not re.search(r"\d", label) else text


def _function_in(text: str) -> str:
    """The VDA 96 form states a function on a line of its own."""
    label, _colon, rest = text.replace("：", ":").partition(":")
    return rest.strip() if label.isalpha() and concepts_in(label) == {"function"} else ""


def _fingerprint(texts: dict[int, str]) -> tuple[tuple[int, str], ...]:
    """Without the number of the page, in which the repeats of a title block differ."""
    return tuple((c, squashed(PAGE.sub("", text[:200]))) for c, text in texts.items())


def _may_start_a_table(row: Row, above: list[Row]) -> bool:
    """To look for headings in every row of a long unrated list would take seconds."""
    if len(above) < ROWS_SAMPLED or above[-1].banner or above[-1].index < row.index - 1:
        return True
    ratings = (row.own.get(key, "") for key in CLASSIC_KEYS)
    return any(not is_no_rating(text) and rank_of(text) is None for text in ratings)


def _heads_another_table(texts: dict[int, str]) -> bool:
    short = [text for text in texts.values() if len(text) < 40]
    named = {name for text in short for name in (*concepts_in(text), lone_letter(text))}
    # "Pump failure", "Serious" and "Frequent" are a chain that is rated in words.
    is_spelt_out = (
        {"severity", "occurrence"} <= named
        and any(_heads_failures(text) for text in short)
        and not any(ladder_for(key, [squashed(text)]) for text in short for key in "SO")
    )
    return len(short) > 2 and (is_spelt_out or {"S", "O"} <= named)


def _heads_failures(text: str) -> bool:
    concepts = concepts_in(text)
    return "failure" in concepts and ("mode" in concepts or len(text.split()) == 1)
