"""Whether a table is the AIAG & VDA form, and what its columns hold if it is.

Its headings name several things at once, as "Failure Cause of the Work Element" does. Their place
on the form tells which one is meant.
"""

import re
from itertools import pairwise

from django.utils.translation import gettext as _

from risk.common.folding import squashed
from risk.common.written_values import readings_of
from risk.files.recognition.layout.columns import PLACEHOLDER, Column
from risk.files.recognition.layout.text_columns import STRUCTURE, level_named_by
from risk.files.recognition.words.roles import CLASSIC_KEYS, FUNCTION_ROLES, Doubts
from risk.files.recognition.words.vocabulary import meanings, words

FAILURE_EFFECTS = re.compile(r"\((?:FE|FF)\)")
OF_FAILURE_EFFECTS = re.compile(r"\b(?:of FE|der FF)\b")
ABBREVIATIONS = {"fe": "effect", "fm": "failure_mode", "mode": "failure_mode", "fc": "cause"}
NUMBERED = re.compile(r"([123])\s*[.)]")
RATINGS = frozenset({"severity", "occurrence", "detection"})


def name_abbreviated(columns: list[Column]) -> None:
    """Alone in a heading these mean one thing, where "Occurrence of FC" means another."""
    for column in columns:
        role = ABBREVIATIONS.get(squashed(column.title))
        if role and not column.role and not _holder(columns, role) and _in_failure_band(column):
            column.role = role


def doubt_a_partial_form(columns: list[Column], doubts: Doubts) -> None:
    marked = (c for c in columns if _in_failure_band(c) or OF_FAILURE_EFFECTS.search(c.title))
    if column := next(marked, None):
        message = _(
            "This looks like the AIAG & VDA form, but its effects or its failure modes were not "
            "found. So each cause has the severity in its own row, and not its mode's worst."
        )
        doubts.add(column.letter, "mapping", message)


def _in_failure_band(column: Column) -> bool:
    band = squashed(f"{column.heading.group} {column.heading.context}")
    return any(word in band for word in words("failure_band"))


def is_standard_form(columns: list[Column]) -> bool:
    effect, mode = _effect_and_mode(columns)
    if effect is None or mode is None:
        return False
    if FAILURE_EFFECTS.search(effect.title) or _in_failure_band(effect):
        return True
    if effect.index > mode.index or any("rpn" in c.concepts or c.role == "rpn" for c in columns):
        return False
    structure = [c for c in columns if c.index < effect.index and c.concepts & STRUCTURE]
    has_elements = len(structure) > 1 and any("element" in c.concepts for c in structure)
    return has_elements or any(map(_holds_priorities, columns))


def assign_structure(columns: list[Column], doubts: Doubts) -> None:
    """Before the ratings, so that "Leak (7)" or "Report TR-118" is not taken for one."""
    for column in columns:
        if not _heads_a_rating(column) and column.is_numeric:
            plain = sum(bool(readings_of(text)) for text in column.sample.values())
            column.is_numeric = 2 * plain >= len(column.sample)
    first = min(each.index for each in _effect_and_mode(columns) if each)
    ahead = [c for c in columns if c.index < first and not c.role]
    if strays := [c for c in ahead if c.concepts & {"occurrence", "control", "action", "status"}]:
        message = _(
            "The columns are not in the order of the form. Check what each is taken to hold."
        )
        doubts.add(strays[0].letter, "mapping", message)
    for column in [c for c in ahead if c not in strays and "failure" not in c.concepts]:
        concepts = column.concepts
        if squashed(column.title) in words("issue"):
            column.role = "?number"
        elif "other" in concepts or ("number" in concepts and concepts <= {"number", *STRUCTURE}):
            continue
        elif concepts & (STRUCTURE | {"function"}):
            column.role = _structure_role(column, columns)
    _settle_levels(columns)
    _join_severities(columns)


def assign_results(columns: list[Column], mapped: set[Column]) -> None:
    """Between the ratings and the texts. A column that is missing must not shift the others."""
    mode = _effect_and_mode(columns)[1]
    assert mode is not None
    about_actions = (c for c in columns if c.concepts & {"owner", "due", "status"})
    split = min((c.index for c in about_actions if c.index > mode.index), default=None)
    rated = [c for c in columns if c.role in CLASSIC_KEYS]
    first = [c for c in rated if split is None or c.index < split] or rated
    for column in rated:
        if column not in first and column not in mapped:
            after = f"{column.role}_after"
            column.role = "notes" if _holder(columns, after) else after
    last = max((c.index for c in first), default=mode.index)
    is_classic = {"O", "D"} <= {c.role for c in first}
    for column in [c for c in columns if c.index > last and not c.role]:
        kinds = column.concepts & {"prevention", "detection"}
        if _holds_priorities(column) and is_classic:
            is_after = _holder(columns, "priority") or (split is not None and column.index > split)
            column.role = "priority_after" if is_after else "priority"
        elif len(kinds) == 1 and "action" in column.concepts and "current" not in column.concepts:
            column.role = f"{next(iter(kinds))}_action"


def drop_repeats(columns: list[Column], mapped: set[Column]) -> None:
    """The band of actions repeats headings, for what holds once they are done."""
    effect, mode = _effect_and_mode(columns)
    is_effect_first = effect and mode and effect.index < mode.index
    for column in [c for c in columns if c not in mapped]:
        if column.role == "effect" and is_effect_first and mode and mode.index < column.index:
            column.role = ""
        elif column.role == "special_characteristic" and _holder(columns, column.role) != column:
            column.role = "class_after"


def _holder(columns: list[Column], role: str) -> Column | None:
    return next((column for column in columns if column.role == role), None)


def _effect_and_mode(columns: list[Column]) -> tuple[Column | None, Column | None]:
    texts = [c for c in columns if not c.concepts & RATINGS and c.role != "ignore"]
    effects = (c for c in texts if "effect" in c.concepts and "mode" not in c.concepts)
    others = {"effect", "cause", "number"}
    modes = (c for c in texts if "failure" in c.concepts and not c.concepts & others)
    return (
        _holder(columns, "effect") or next(effects, None),
        _holder(columns, "failure_mode") or next(modes, None),
    )


def _heads_a_rating(column: Column) -> bool:
    concepts = column.concepts
    is_text = concepts & {"control", "action"} or not concepts & (RATINGS | {"rpn"})
    return bool(column.initial or not column.heading.text) or not is_text


def _holds_priorities(column: Column) -> bool:
    if "priority" not in column.concepts:
        return False
    stated = [squashed(x) for x in column.sample.values() if not PLACEHOLDER.fullmatch(x)]
    return 2 * sum(text in meanings("priority") for text in stated) >= len(stated)


def _structure_role(column: Column, columns: list[Column]) -> str:
    number = NUMBERED.match(column.title)
    level = list(FUNCTION_ROLES)[int(number[1]) - 1] if number else level_named_by(column)
    if "function" in column.concepts:
        is_named = column.concepts & STRUCTURE and "step" in column.concepts
        # As in "Process step / function", with no other column for the step.
        is_only = is_named and level == "process" and not _holder(columns, level) and not number
        role = level if is_only else FUNCTION_ROLES[level]
    else:
        role = level
    holder = _holder(columns, role)
    if holder is None:
        return role
    if role == "process" and "step" in column.concepts and not _holder(columns, "item"):
        holder.role = "item"
        return role
    if role == "element" and _holds_categories(holder):
        holder.role = "category"
        return role
    return "category" if role == "element" and _holds_categories(column) else "notes"


def _holds_categories(column: Column) -> bool:
    return all(squashed(text) in meanings("category") for text in column.sample.values())


def _join_severities(columns: list[Column]) -> None:
    """Some forms have a column of effects for each level, and an S beside each."""
    mode = _effect_and_mode(columns)[1]
    beside = [
        right
        for left, right in pairwise(columns)
        if mode and right.index < mode.index and not right.role and not left.is_numeric
        and ("effect" in left.concepts or left.effect_level)
        and ("severity" in right.concepts or right.initial in ("S", "B"))
    ]  # fmt: skip
    for left, right in pairwise(columns) if len(beside) > 1 else ():
        if right in beside:
            left.role = left.role or "effect"
            right.role = "further_S" if _holder(columns, "S") else "S"


def _settle_levels(columns: list[Column]) -> None:
    """A function whose level has no column belongs to nothing in the tree."""
    for level in ("item", "element"):
        if not _holder(columns, level) and (column := _holder(columns, FUNCTION_ROLES[level])):
            column.role = "notes"
