"""Formatting that carries meaning, in any kind of file: struck text, and how a number is shown."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from risk.files.tables.cells import Place, Sheet, Struck, verbatim

# A piece of a cell's text, and whether it is struck through.
Run = tuple[str, bool]

FORMAT_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|.', re.IGNORECASE | re.DOTALL)
LONGEST_FORMAT = 255
MOST_SHOWN = 200_000


def note_runs(sheet: Sheet, place: Place, runs: Sequence[Run]) -> None:
    if not any(is_struck and text.strip() for text, is_struck in runs):
        return
    kept, phrases = "", []
    for is_struck, group in groupby((run for run in runs if run[0]), key=lambda run: run[1]):
        text = "".join(piece for piece, _is_struck in group)
        if not is_struck:
            kept += text.lstrip(" ") if kept.endswith((" ", "\n")) else text
        elif text.strip():
            phrases.append(text.strip())
            # The words on either side must not run together.
            if text != text.strip() and kept[-1:].strip():
                kept += "\n" if "\n" in text else " "
        else:
            kept += text
    sheet.struck[place] = Struck(re.sub(r"\n{2,}", "\n", kept).strip(), tuple(phrases))


def note_shown(sheet: Sheet, place: Place, number: float, shown: str) -> None:
    plain = verbatim(number)
    if place[1] >= sheet.shown_width or shown.replace(",", ".") in (plain, ""):
        return
    if re.sub(r"\D", "", plain).strip("0") in re.sub(r"\D", "", shown):
        sheet.shown[place] = shown
    while len(sheet.shown) > MOST_SHOWN:
        # Whole columns go, so that a step has one name in all its rows. Names stand at the left.
        width = sheet.shown_width = max(column for _row, column in sheet.shown) * 3 // 4
        sheet.shown = {at: text for at, text in sheet.shown.items() if at[1] < width}


@dataclass(frozen=True)
class NumberFormat:
    # A digit's place is "0" or "#". Any other text has a quotation mark before it.
    whole: tuple[str, ...]
    decimals: str
    suffix: str
    factor: int

    def show(self, number: float) -> str:
        digits, _point, fraction = f"{number * self.factor:.{len(self.decimals)}f}".partition(".")
        digits, text = digits.lstrip("0"), ""
        first = next(at for at, token in enumerate(self.whole) if token in ("0", "#"))
        for at, token in reversed(list(enumerate(self.whole))):
            if token.startswith('"'):
                text = token[1:] + text
            else:
                taken, digits = (digits, "") if at == first else (digits[-1:], digits[:-1])
                text = (taken or token.strip("#")) + text
        fraction = fraction.rstrip("0").ljust(self.decimals.count("0"), "0")
        return (text + (f".{fraction}" if fraction else "") + self.suffix).strip()


def number_format(code: str) -> NumberFormat | None:
    """None for a format that adds nothing, and for dates, fractions, conditions and the like."""
    whole: list[str] = []
    decimals, suffix, factor, is_past_point = "", "", 1, False
    for token in FORMAT_TOKEN.findall(code[:LONGEST_FORMAT]):
        if token == ";":
            break
        if token[:2] in ("[<", "[>", "[=") or (len(token) == 1 and token in "dmyhsDMYHSeE/?@,"):
            return None
        if token[0] in "[_*":
            continue
        if token == ".":
            is_past_point = True
        elif token in ("0", "#") and is_past_point:
            decimals += token
        elif token in ("0", "#") or token.lower() == "general":
            whole.append(token if len(token) == 1 else "0")
        else:
            factor *= 100 if token == "%" else 1
            text = token[1:] if token[0] == "\\" else token.strip('"')
            if is_past_point:
                suffix += text
            else:
                whole.append(f'"{text}')
    adds = whole.count("0") > 1 or "0" in decimals or suffix or set(whole) - {"0", "#"}
    has_digits = "0" in whole or "#" in whole
    return NumberFormat(tuple(whole), decimals, suffix, factor) if adds and has_digits else None


def note_format(sheet: Sheet, place: Place, shown_by: NumberFormat | None) -> None:
    if not shown_by or place[1] >= sheet.shown_width:
        return
    if isinstance(number := sheet.cell(*place), float) and 0 <= number < 1e15:
        note_shown(sheet, place, number, shown_by.show(number))
