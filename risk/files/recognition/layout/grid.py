"""A sheet as a reader sees it: a merged cell shows its value in every place that it covers."""

from risk.common import limits
from risk.files.tables.cells import Merge, Sheet, text_of

ROWS_SEARCHED, COLUMNS_SEARCHED = 150, 60
LAST_ROWS_SEARCHED = 60


def edge_texts(sheet: Sheet) -> dict[tuple[int, int], str]:
    """By row and column, from where a legend may stand: at the top of a sheet, or at its end."""
    height = len(sheet.rows)
    last = range(max(ROWS_SEARCHED, height - LAST_ROWS_SEARCHED), height)
    return {
        (row, column): text
        for row in (*range(min(height, ROWS_SEARCHED)), *last)
        for column, cell in enumerate(sheet.rows[row][:COLUMNS_SEARCHED])
        if cell != "" and (text := text_of(cell))
    }


class Grid:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.height = len(sheet.rows)
        self.width = max(map(len, sheet.rows), default=0)
        # For each row, the merges that touch it and hold something, by their first column.
        self._merges: dict[int, dict[int, Merge]] = {}
        budget = limits.SHEET_CELLS // 4
        for merge in sheet.merges:
            top, left, bottom, _right = merge
            rows = range(top, min(bottom + 1, self.height))
            if sheet.cell(top, left) != "" and (budget := budget - len(rows)) > 0:
                for row in rows:
                    self._merges.setdefault(row, {})[left] = merge

    def merges_in(self, row: int) -> dict[int, Merge]:
        return self._merges.get(row, {})

    def own_texts(self, row: int) -> dict[int, str]:
        """By column. Some programs keep a value under a merge, where nobody sees it."""
        cells = self.sheet.rows[row] if 0 <= row < self.height else []
        texts = {c: text for c, cell in enumerate(cells) if cell != "" and (text := text_of(cell))}
        for top, left, _bottom, right in self.merges_in(row).values():
            if right > left:
                texts = {c: text for c, text in texts.items() if not left < c <= right}
            if top < row:
                texts.pop(left, None)
        return texts

    def shown_texts(self, row: int) -> dict[int, str]:
        texts = self.own_texts(row)
        for top, left, _bottom, right in self.merges_in(row).values():
            if text := text_of(self.sheet.cell(top, left)):
                texts |= dict.fromkeys(range(left, min(right + 1, self.width)), text)
        return texts
