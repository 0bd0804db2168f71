"""What is struck through no longer holds. It is left out, and named."""

from dataclasses import replace

from django.utils.translation import gettext as _

from risk.files.recognition.layout.layout import Layout
from risk.files.recognition.words.roles import FUNCTION_ROLES, Doubts
from risk.files.tables.cells import Sheet, address

PLACE_ROLES = (*FUNCTION_ROLES, "process_number", *FUNCTION_ROLES.values(), "requirement")
MODE_ROLES = ("failure_mode", "mode_code")
EFFECT_ROLES = ("effect", "S", "further_S")


def without_struck_phrases(sheet: Sheet) -> Sheet:
    """A cell that is struck as a whole stays: what that means depends on its column."""
    kept = {place: each.kept for place, each in sheet.struck.items() if each.kept}
    if not kept:
        return sheet
    rows = list(sheet.rows)
    for (row, column), text in kept.items():
        rows[row] = [*rows[row][:column], text, *rows[row][column + 1 :]]
    return replace(sheet, rows=rows)


class StruckCells:
    """Is given the rows from the top down, and gives back the texts of each that still hold."""

    def __init__(self, layout: Layout, doubts: Doubts) -> None:
        self.layout, self.doubts, self.struck = layout, doubts, layout.grid.sheet.struck
        self.roles = {column.index: column.role for column in layout.columns}
        # What a blank in the next row stands for, though its own row is left out.
        self.handed_down: dict[int, str] = {}
        self.mode_is_withdrawn = False

    def standing(self, row: int, texts: dict[int, str]) -> dict[int, str]:
        whole = {c for c in texts if self.is_whole(row, c)}
        merges = self.layout.grid.merges_in(row).values()
        above = {left for top, left, *_rest in merges if top < row and self.is_whole(top, left)}
        live = {self.roles[c] for c in texts.keys() - whole}
        gone = {self.roles.get(c) for c in whole | above} - live
        if "failure_mode" in live or live & {*FUNCTION_ROLES}:
            self.mode_is_withdrawn = False
        if "failure_mode" in {self.roles[c] for c in whole} - live:
            self.mode_is_withdrawn = bool(live & {"cause", "O"})
        is_withdrawn = self.mode_is_withdrawn or "cause" in gone or not live - {"code", "rpn"}
        is_withdrawn = (is_withdrawn and bool(gone or self.mode_is_withdrawn)) or (
            "failure_mode" in gone and "cause" not in live
        )
        given = self._handed_down(texts) | texts
        self.handed_down = {}
        if is_withdrawn:
            return self._withdraw(row, texts, given, whole)
        # Without its name, a step's rows would fall to the step above.
        kept = {c for c in whole if self.roles[c] in FUNCTION_ROLES}
        for column in texts:
            if column in kept:
                message = _("This name is struck through, but its row is not, so both are kept.")
                self.doubts.add(address(row, column), "struck", message)
            elif each := self.struck.get((row, column)):
                phrases = "”, “".join(x.strip() for x in each.phrases) or texts[column]
                message = _("“%s” is struck through, and is left out.") % phrases[:200]
                self.doubts.add(address(row, column), "struck", message)
        return {c: given[c] for c in sorted(given) if c in kept or c not in whole}

    def is_whole(self, row: int, column: int) -> bool:
        return (row, column) in self.struck and not self.struck[row, column].kept

    def _withdraw(
        self, row: int, texts: dict[int, str], given: dict[int, str], whole: set[int]
    ) -> dict[int, str]:
        shared = {
            c: x
            for c, x in given.items()
            if self.roles[c] in (*PLACE_ROLES, *MODE_ROLES, *EFFECT_ROLES)
        }
        has_live_effect = any(self.roles[c] == "effect" for c in texts.keys() - whole)
        # On the form an effect belongs to the mode, and not to the cause in its row.
        stays = self.layout.is_form and has_live_effect and not self.mode_is_withdrawn
        lost = {c: text for c, text in texts.items() if not (stays and c in shared)} or texts
        message = _("Row %(row)d is struck through, and is left out: “%(text)s”.")
        if stays:
            message = _("The cause in row %(row)d is struck through, and is left out: “%(text)s”.")
        elif not whole:
            message = _(
                "Row %(row)d belongs to what is struck through, and is left out: “%(text)s”."
            )
        shown = " | ".join(" ".join(text.split()) for text in lost.values())[:200]
        cell = address(row, min(whole or texts))
        self.doubts.add(cell, "struck", message % {"row": row + 1, "text": shown})
        if not stays and not self.layout.is_own:
            self.handed_down = shared
        return shared if stays else {}

    def _handed_down(self, texts: dict[int, str]) -> dict[int, str]:
        """Down to the first level that the row names anew."""
        handed: dict[int, str] = {}
        for roles in (
            ("item",),
            ("process", "process_number"),
            PLACE_ROLES,
            MODE_ROLES,
            EFFECT_ROLES,
        ):
            own = {c: x for c, x in texts.items() if self.roles[c] == roles[0] and c not in handed}
            if any(self.handed_down.get(c) != text for c, text in own.items()):
                break
            handed |= {c: x for c, x in self.handed_down.items() if self.roles[c] in roles}
        return handed
